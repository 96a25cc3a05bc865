// The objects and records that the calls of calls.h are made with. Each object is made when an
// attempt first asks for it, and lasts until discard_fixtures().

#ifndef C_TESTS_LIMITS_FIXTURES_H_
#define C_TESTS_LIMITS_FIXTURES_H_

#include <zircon/features.h>
#include <zircon/syscalls-next.h>
#include <zircon/syscalls/clock.h>
#include <zircon/syscalls/iob.h>
#include <zircon/syscalls/log.h>
#include <zircon/syscalls/policy.h>

#include "../devices/support.h"

#define READ_WRITE (ZX_VM_PERM_READ | ZX_VM_PERM_WRITE)

static zx_handle_t kept[256];
static size_t kept_count;
static unsigned generation = 1;

static zx_handle_t keep(zx_handle_t handle) {
  ASSERT_LT(kept_count, sizeof(kept) / sizeof(*kept));
  return kept[kept_count++] = handle;
}

static void discard_fixtures(void) {
  zx_restricted_unbind_state(0);
  while (kept_count > 0) {
    const zx_handle_t handle = kept[--kept_count];
    const zx_obj_type_t type = is_open(handle) ? basic_info(handle).type : ZX_OBJ_TYPE_NONE;
    // Closing alone leaves a region mapped, and pages pinned.
    if (type == ZX_OBJ_TYPE_VMAR) {
      zx_vmar_destroy(handle);
    }
    if (type != ZX_OBJ_TYPE_NONE) {
      EXPECT_OK(type == ZX_OBJ_TYPE_PMT ? zx_pmt_unpin(handle) : zx_handle_close(handle));
    }
  }
  generation++;
}

// Defines `name()`, whose statements put a handle in `made`, and in `peer` that of its other end.
#define FIXTURE(name, ...)                  \
  static uint64_t name(void) {              \
    static zx_handle_t made;                \
    static unsigned made_in;                \
    if (made_in != generation) {            \
      zx_handle_t peer = ZX_HANDLE_INVALID; \
      __VA_ARGS__;                          \
      made_in = generation;                 \
      keep(peer);                           \
      keep(made);                           \
    }                                       \
    return made;                            \
  }

// The same for a handle that is made once, and is never discarded.
#define LASTING(name, ...)           \
  static uint64_t name(void) {       \
    static zx_handle_t made;         \
    if (made == ZX_HANDLE_INVALID) { \
      __VA_ARGS__;                   \
    }                                \
    return made;                     \
  }

LASTING(system_root, made = system_resource())
LASTING(mmio_root, made = zx_take_startup_handle(PA_MMIO_RESOURCE))
LASTING(log_resource,
        ASSERT_OK(zx_resource_create(system_root(), ZX_RSRC_KIND_SYSTEM,
                                     ZX_RSRC_SYSTEM_DEBUGLOG_BASE, 1, "log", 3, &made)))
LASTING(root_job, made = zx_job_default())
LASTING(own_process, made = zx_process_self())

static void stop_in_exception(uintptr_t first, uintptr_t second) {
  (void)first, (void)second;
  __builtin_trap();
}

LASTING(exception, zx_handle_t thread = new_thread(own_process());
        zx_handle_t channel = listen_to(own_process(), 0);
        ASSERT_OK(zx_thread_start(thread, (uintptr_t)stop_in_exception, new_stack(PAGE), 0, 0));
        made = next_exception(channel, ZX_EXCP_UNDEFINED_INSTRUCTION);
        // A crash of the test itself must not end up there.
        ASSERT_OK(zx_handle_close(channel)))
LASTING(stopped_thread, made = thread_of(exception()))

FIXTURE(event, made = new_event())
FIXTURE(eventpair, ASSERT_OK(zx_eventpair_create(0, &made, &peer)))
FIXTURE(counter, ASSERT_OK(zx_counter_create(0, &made)))
FIXTURE(timer, ASSERT_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &made)))
FIXTURE(channel, zx_handle_t cargo = new_event(); ASSERT_OK(zx_channel_create(0, &made, &peer));
        ASSERT_OK(zx_channel_write(peer, 0, "message", 8, &cargo, 1)))
FIXTURE(socket_end, ASSERT_OK(zx_socket_create(0, &made, &peer));
        ASSERT_OK(zx_socket_write(peer, 0, "message", 8, NULL)))
FIXTURE(fifo, ASSERT_OK(zx_fifo_create(4, 8, 0, &made, &peer));
        ASSERT_OK(zx_fifo_write(peer, 8, "message", 1, NULL)))
FIXTURE(port, ASSERT_OK(zx_port_create(ZX_PORT_BIND_TO_INTERRUPT, &made));
        ASSERT_OK(zx_port_queue(made, &(zx_port_packet_t){0}));
        ASSERT_OK(zx_object_wait_async(event(), made, 1, ZX_EVENT_SIGNALED, 0)))
FIXTURE(clock_object,
        ASSERT_OK(zx_clock_create(ZX_CLOCK_OPT_AUTO_START | ZX_CLOCK_OPT_MAPPABLE, NULL, &made)))
FIXTURE(debuglog, ASSERT_OK(zx_debuglog_create(log_resource(), ZX_LOG_FLAG_READABLE, &made)))

static zx_handle_t written_vmo(uint32_t options) {
  zx_handle_t made;
  ASSERT_OK(zx_vmo_create(2 * PAGE, options, &made));
  ASSERT_OK(zx_vmo_write(made, "message", 0, 8));
  return made;
}

FIXTURE(vmo, made = written_vmo(0))
FIXTURE(resizable_vmo, made = written_vmo(ZX_VMO_RESIZABLE))
FIXTURE(empty_vmo, ASSERT_OK(zx_vmo_create(PAGE, 0, &made)))
FIXTURE(stream,
        ASSERT_OK(zx_stream_create(ZX_STREAM_MODE_READ | ZX_STREAM_MODE_WRITE, vmo(), 0, &made)))

static zx_handle_t new_region(zx_handle_t parent) {
  const zx_vm_option_t options = ZX_VM_CAN_MAP_READ | ZX_VM_CAN_MAP_WRITE | ZX_VM_CAN_MAP_SPECIFIC;
  zx_handle_t made;
  zx_vaddr_t base;
  ASSERT_OK(zx_vmar_allocate(parent, options, 0, 64 * PAGE, &made, &base));
  return made;
}

// Its parent disposes of it, even if a call closes its handle.
FIXTURE(vmar, made = new_region(keep(new_region(zx_vmar_root_self()))))
FIXTURE(pager, ASSERT_OK(zx_pager_create(0, &made)))
// It has all its pages, so that no call waits for one.
FIXTURE(paged_vmo, ASSERT_OK(zx_pager_create_vmo(pager(), 0, port(), 2, PAGE, &made));
        ASSERT_OK(zx_pager_supply_pages(pager(), made, 0, PAGE, keep(written_vmo(0)), 0)))
FIXTURE(unsupplied_vmo, ASSERT_OK(zx_pager_create_vmo(pager(), 0, port(), 3, PAGE, &made)))
FIXTURE(shared_region, ASSERT_OK(zx_iob_create_shared_region(0, 2 * PAGE, &made)))

static uint64_t mapping(void) {
  zx_vaddr_t address;
  ASSERT_OK(zx_vmar_map(vmar(), READ_WRITE, 0, vmo(), 0, 2 * PAGE, &address));
  return address;
}

static uint64_t mapped_clock(void) {
  zx_vaddr_t address;
  ASSERT_OK(zx_vmar_map_clock(vmar(), ZX_VM_PERM_READ, 0, clock_object(), PAGE, &address));
  return address;
}

// A region that gives out ids, and a ring.
static const zx_iob_region_t* iob_regions(void) {
  enum {
    kAccess = ZX_IOB_ACCESS_EP0_CAN_MAP_READ | ZX_IOB_ACCESS_EP0_CAN_MAP_WRITE |
              ZX_IOB_ACCESS_EP0_CAN_MEDIATED_WRITE
  };
  static zx_iob_region_t regions[2] = {
      {.access = kAccess, .size = PAGE, .discipline.type = ZX_IOB_DISCIPLINE_TYPE_ID_ALLOCATOR},
      {.type = ZX_IOB_REGION_TYPE_SHARED,
       .access = kAccess,
       .discipline.type = ZX_IOB_DISCIPLINE_TYPE_MEDIATED_WRITE_RING_BUFFER},
  };
  const zx_iob_region_shared_t shared = {.shared_region = shared_region()};
  memcpy(regions[1].max_extension, &shared, sizeof(shared));
  return regions;
}

FIXTURE(iob, ASSERT_OK(zx_iob_create(0, iob_regions(), 2, &made, &peer)))

FIXTURE(job, ASSERT_OK(zx_job_create(root_job(), 0, &made)))
FIXTURE(empty_job, ASSERT_OK(zx_job_create(root_job(), 0, &made)))
FIXTURE(process, ASSERT_OK(zx_process_create(job(), "idle", 4, 0, &made, &peer)))
FIXTURE(other_process, ASSERT_OK(zx_process_create(job(), "other", 5, 0, &made, &peer)))
FIXTURE(thread, made = new_thread(process()))
FIXTURE(profile, const zx_profile_info_t info = {.flags = ZX_PROFILE_INFO_FLAG_PRIORITY,
                                                 .priority = ZX_PRIORITY_DEFAULT};
        ASSERT_OK(zx_profile_create(root_job(), 0, &info, &made)))

static uint64_t process_koid(void) { return basic_info(process()).koid; }

FIXTURE(iommu, ASSERT_OK(zx_iommu_create(system_root(), ZX_IOMMU_TYPE_STUB, "", 1, &made)))
FIXTURE(bti, ASSERT_OK(zx_bti_create(iommu(), 0, 1, &made)))
FIXTURE(pmt, zx_paddr_t address; ASSERT_OK(zx_bti_pin(bti(), ZX_BTI_PERM_READ, keep(written_vmo(0)),
                                                      0, PAGE, &address, 1, &made)))
FIXTURE(registers, ASSERT_OK(zx_vmo_create_contiguous(bti(), PAGE, 0, &made));
        ASSERT_OK(zx_vmo_set_cache_policy(made, ZX_CACHE_POLICY_UNCACHED_DEVICE)))
FIXTURE(msi, ASSERT_OK(zx_msi_allocate(system_root(), 2, &made)))
// It has fired, so that no call waits for it.
FIXTURE(interrupt,
        ASSERT_OK(zx_interrupt_create(ZX_HANDLE_INVALID, 0, ZX_INTERRUPT_VIRTUAL, &made));
        ASSERT_OK(zx_interrupt_trigger(made, 0, 1)))
FIXTURE(bound_interrupt,
        ASSERT_OK(zx_interrupt_create(ZX_HANDLE_INVALID, 0, ZX_INTERRUPT_VIRTUAL, &made));
        ASSERT_OK(zx_interrupt_bind(made, port(), 4, ZX_INTERRUPT_BIND)))

// Defines `name(place)`, which writes a record there.
#define RECORD(name, type, ...) \
  static void name(void* place) { *(type*)place = (type){__VA_ARGS__}; }

static char scratch[64];

static uint64_t scratch_address(void) { return (uintptr_t)scratch; }
static void two_regions(void* place) { memcpy(place, iob_regions(), 2 * sizeof(zx_iob_region_t)); }
static void own_registers(void* place) { *(regs_t*)place = read_regs(stopped_thread()); }

RECORD(handle_list, zx_handle_t, event())
RECORD(dispositions, zx_handle_disposition_t, ZX_HANDLE_OP_MOVE, event(), 0, ZX_RIGHT_WAIT, ZX_OK)
RECORD(call_arguments, zx_channel_call_args_t, scratch, NULL, scratch, NULL, 8, 0, 8, 0)
RECORD(wait_items, zx_wait_item_t, channel(), ZX_CHANNEL_READABLE, 0)
RECORD(vectors, zx_iovec_t, scratch, 8)
RECORD(clock_change, zx_clock_update_args_v2_t, .rate_adjust = 1)
RECORD(priority, zx_profile_info_t, .flags = ZX_PROFILE_INFO_FLAG_PRIORITY, .priority = 1)
RECORD(rule, zx_policy_basic_v2_t, ZX_POL_NEW_TIMER, ZX_POL_ACTION_DENY, ZX_POL_OVERRIDE_DENY)

#endif  // C_TESTS_LIMITS_FIXTURES_H_
