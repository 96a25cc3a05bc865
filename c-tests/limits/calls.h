// A sound use of every call that has arguments and returns a status. complete.sh finds any that is
// missing.

#ifndef C_TESTS_LIMITS_CALLS_H_
#define C_TESTS_LIMITS_CALLS_H_

#include "fixtures.h"

typedef enum kind { kAbsent, kHandle, kNumber, kPointer, kNewHandle, kFixed } kind_t;

typedef struct parameter {
  kind_t kind;
  uint64_t value;
  uint64_t (*make)(void);
  void (*fill)(void*);
  // This use of the call does not look at it.
  bool is_idle;
} parameter_t;

enum { kMostParameters = 8 };

typedef struct call {
  const char* name;
  zx_status_t status;
  parameter_t parameters[kMostParameters];
} call_t;

// clang-format off
#define H(fixture) {.kind = kHandle, .make = fixture}
#define NO_HANDLE {.kind = kHandle, .is_idle = true}
#define N(number) {.kind = kNumber, .value = (uint64_t)(number)}
#define MADE(function) {.kind = kNumber, .make = function}
// Zeros to read or room to write, and a record to read.
#define P {.kind = kPointer}
#define IDLE_P {.kind = kPointer, .is_idle = true}
#define IN(record) {.kind = kPointer, .fill = record}
#define NEW {.kind = kNewHandle}
#define FIXED(number) {.kind = kFixed, .value = (uint64_t)(number)}
#define SCRATCH {.kind = kFixed, .make = scratch_address}
// Another deadline would be waited for.
#define PAST FIXED(0)
#define GIVES(result, call, ...) \
  {.name = "zx_" #call, .status = result, .parameters = {__VA_ARGS__}}
#define OK(name, ...) GIVES(ZX_OK, name, __VA_ARGS__)
#define UNSUPPORTED(name) GIVES(ZX_ERR_NOT_SUPPORTED, name, NO_HANDLE, N(0), N(0), N(0))

static const call_t calls[] = {
    OK(handle_check_valid, {.kind = kHandle, .make = event, .is_idle = true}),
    OK(handle_close, H(channel)),
    OK(handle_close_many, IN(handle_list), N(1)),
    OK(handle_duplicate, H(event), N(ZX_RIGHT_SAME_RIGHTS), NEW),
    OK(handle_replace, H(event), N(ZX_RIGHT_SAME_RIGHTS), NEW),
    OK(object_get_child, H(job), MADE(process_koid), N(ZX_RIGHT_SAME_RIGHTS), NEW),
    OK(object_get_info, H(event), N(ZX_INFO_HANDLE_BASIC), P, N(PAGE), P, P),
    OK(object_get_info, H(vmo), N(ZX_INFO_VMO), P, N(PAGE), P, P),
    OK(object_get_info, H(job), N(ZX_INFO_JOB), P, N(PAGE), P, P),
    OK(object_get_info, H(vmar), N(ZX_INFO_VMAR_MAPS), P, N(PAGE), P, P),
    OK(object_get_info, H(own_process), N(ZX_INFO_PROCESS_THREADS), P, N(PAGE), P, P),
    OK(object_get_info, H(stopped_thread), N(ZX_INFO_THREAD_STATS), P, N(PAGE), P, P),
    OK(object_get_info, H(system_root), N(ZX_INFO_CPU_STATS), P, N(PAGE), P, P),
    OK(object_get_property, H(process), N(ZX_PROP_NAME), P, N(ZX_MAX_NAME_LEN)),
    OK(object_set_property, H(process), N(ZX_PROP_NAME), P, N(ZX_MAX_NAME_LEN)),
    OK(object_set_profile, H(stopped_thread), H(profile), N(0)),
    OK(object_signal, H(event), N(0), N(ZX_EVENT_SIGNALED)),
    OK(object_signal_peer, H(eventpair), N(0), N(ZX_EVENT_SIGNALED)),
    OK(object_wait_async, H(channel), H(port), N(1), N(ZX_CHANNEL_READABLE), N(0)),
    OK(object_wait_many, IN(wait_items), N(1), PAST),
    OK(object_wait_one, H(channel), N(ZX_CHANNEL_READABLE), PAST, P),
    OK(port_cancel, H(port), H(event), N(1)),
    OK(port_cancel_key, H(port), N(0), N(1)),
    OK(port_create, N(0), NEW),
    OK(port_queue, H(port), P),
    OK(port_wait, H(port), PAST, P),

    GIVES(ZX_ERR_TIMED_OUT, channel_call, H(channel), N(0), PAST, IN(call_arguments), IDLE_P,
       IDLE_P),
    GIVES(ZX_ERR_TIMED_OUT, channel_call_etc, H(channel), N(0), PAST, IN(call_arguments), IDLE_P,
       IDLE_P),
    OK(channel_create, N(0), NEW, NEW),
    OK(channel_read, H(channel), N(0), P, NEW, N(8), N(1), P, P),
    OK(channel_read_etc, H(channel), N(0), P, NEW, N(8), N(1), P, P),
    OK(channel_write, H(channel), N(0), P, N(8), IN(handle_list), N(1)),
    OK(channel_write_etc, H(channel), N(0), P, N(8), IN(dispositions), N(1)),
    OK(counter_add, H(counter), N(1)),
    OK(counter_create, N(0), NEW),
    OK(counter_read, H(counter), P),
    OK(counter_write, H(counter), N(1)),
    OK(event_create, N(0), NEW),
    OK(eventpair_create, N(0), NEW, NEW),
    OK(fifo_create, N(4), N(8), N(0), NEW, NEW),
    OK(fifo_read, H(fifo), N(8), P, N(1), P),
    OK(fifo_write, H(fifo), N(8), P, N(1), P),
    OK(futex_get_owner, IDLE_P, P),
    OK(futex_requeue, P, N(1), N(0), IDLE_P, N(1), NO_HANDLE),
    OK(futex_requeue_single_owner, P, N(0), IDLE_P, N(1), NO_HANDLE),
    GIVES(ZX_ERR_TIMED_OUT, futex_wait, P, N(0), H(stopped_thread), PAST),
    OK(futex_wake, IDLE_P, N(1)),
    OK(futex_wake_single_owner, IDLE_P),
    OK(socket_create, N(0), NEW, NEW),
    OK(socket_read, H(socket_end), N(0), P, N(8), P),
    OK(socket_set_disposition, H(socket_end), N(ZX_SOCKET_DISPOSITION_WRITE_DISABLED), N(0)),
    OK(socket_shutdown, H(socket_end), N(ZX_SOCKET_SHUTDOWN_WRITE)),
    OK(socket_write, H(socket_end), N(0), P, N(8), P),
    OK(socket_write, H(socket_end), N(0), P, N(65536), P),

    OK(clock_create, N(ZX_CLOCK_ARGS_VERSION(1)), P, NEW),
    OK(clock_get, N(ZX_CLOCK_MONOTONIC), P),
    OK(clock_get_details, H(clock_object), N(ZX_CLOCK_ARGS_VERSION(1)), P),
    OK(clock_get_details_mapped, MADE(mapped_clock), N(ZX_CLOCK_ARGS_VERSION(1)), P),
    OK(clock_read, H(clock_object), P),
    OK(clock_read_mapped, MADE(mapped_clock), P),
    OK(clock_update, H(clock_object),
       N(ZX_CLOCK_ARGS_VERSION(2) | ZX_CLOCK_UPDATE_OPTION_RATE_ADJUST_VALID), IN(clock_change)),
    OK(nanosleep, PAST),
    OK(timer_cancel, H(timer)),
    OK(timer_create, N(0), N(ZX_CLOCK_MONOTONIC), NEW),
    OK(timer_set, H(timer), N(ZX_TIME_INFINITE - 1), N(0)),
    OK(utc_reference_swap, H(clock_object), NEW),

    // Fuchsia's vDSO faults on a bad range too.
    OK(cache_flush, SCRATCH, FIXED(8), N(ZX_CACHE_FLUSH_DATA)),
    OK(iob_allocate_id, H(iob), N(0), N(0), P, N(8), P),
    OK(iob_create, N(0), IN(two_regions), N(2), NEW, NEW),
    OK(iob_create_shared_region, N(0), N(2 * PAGE), NEW),
    OK(iob_writev, H(iob), N(0), N(1), IN(vectors), N(1)),
    OK(pager_create, N(0), NEW),
    OK(pager_create_vmo, H(pager), N(0), H(port), N(1), N(PAGE), NEW),
    OK(pager_detach_vmo, H(pager), H(paged_vmo)),
    OK(pager_op_range, H(pager), N(ZX_PAGER_OP_WRITEBACK_BEGIN), H(paged_vmo), N(0), N(PAGE), N(0)),
    OK(pager_query_dirty_ranges, H(pager), H(paged_vmo), N(0), N(PAGE), IDLE_P, N(PAGE), P, P),
    OK(pager_query_vmo_stats, H(pager), H(paged_vmo), N(0), P, N(PAGE)),
    OK(pager_supply_pages, H(pager), H(unsupplied_vmo), N(0), N(PAGE), H(vmo), N(0)),
    OK(stream_create, N(ZX_STREAM_MODE_READ), H(vmo), N(0), NEW),
    OK(stream_readv, H(stream), N(0), IN(vectors), N(1), P),
    OK(stream_readv_at, H(stream), N(0), N(0), IN(vectors), N(1), P),
    OK(stream_seek, H(stream), N(ZX_STREAM_SEEK_ORIGIN_END), N(0), P),
    OK(stream_writev, H(stream), N(0), IN(vectors), N(1), P),
    OK(stream_writev_at, H(stream), N(0), N(0), IN(vectors), N(1), P),
    OK(vmar_allocate, H(vmar), N(ZX_VM_CAN_MAP_READ | ZX_VM_SPECIFIC), N(0), N(PAGE), NEW, P),
    OK(vmar_destroy, H(vmar)),
    OK(vmar_map, H(vmar), N(READ_WRITE | ZX_VM_SPECIFIC), N(0), H(vmo), N(0), N(PAGE), P),
    OK(vmar_map_clock, H(vmar), N(ZX_VM_PERM_READ), N(0), H(clock_object), N(PAGE), P),
    OK(vmar_map_iob, H(vmar), N(READ_WRITE), N(0), H(iob), N(0), N(0), N(PAGE), P),
    OK(vmar_op_range, H(vmar), N(ZX_VMAR_OP_COMMIT), MADE(mapping), N(2 * PAGE), N(0), N(0)),
    OK(vmar_protect, H(vmar), N(ZX_VM_PERM_READ), MADE(mapping), N(PAGE)),
    OK(vmar_unmap, H(vmar), MADE(mapping), N(2 * PAGE)),
    OK(vmo_create, N(PAGE), N(0), NEW),
    OK(vmo_create_child, H(vmo), N(ZX_VMO_CHILD_SNAPSHOT), N(0), N(PAGE), NEW),
    OK(vmo_create_child, H(vmo), N(ZX_VMO_CHILD_SLICE), N(0), N(PAGE), NEW),
    OK(vmo_create_contiguous, H(bti), N(PAGE), N(0), NEW),
    OK(vmo_create_physical, H(mmio_root), N(0x100000), N(PAGE), NEW),
    OK(vmo_get_size, H(vmo), P),
    OK(vmo_get_stream_size, H(vmo), P),
    OK(vmo_op_range, H(vmo), N(ZX_VMO_OP_COMMIT), N(0), N(2 * PAGE), IDLE_P, N(0)),
    OK(vmo_op_range, H(vmo), N(ZX_VMO_OP_DECOMMIT), N(0), N(PAGE), IDLE_P, N(0)),
    OK(vmo_read, H(vmo), P, N(0), N(2 * PAGE)),
    OK(vmo_replace_as_executable, H(vmo), H(system_root), NEW),
    OK(vmo_set_cache_policy, H(empty_vmo), N(ZX_CACHE_POLICY_UNCACHED)),
    OK(vmo_set_size, H(resizable_vmo), N(3 * PAGE)),
    OK(vmo_set_stream_size, H(vmo), N(4)),
    OK(vmo_transfer_data, H(resizable_vmo), N(0), N(0), N(PAGE), H(vmo), N(0)),
    OK(vmo_write, H(vmo), P, N(0), N(2 * PAGE)),

    OK(exception_get_process, H(exception), NEW),
    OK(exception_get_thread, H(exception), NEW),
    OK(job_create, H(job), N(0), NEW),
    OK(job_set_critical, H(job), N(0), H(process)),
    OK(job_set_policy, H(empty_job), N(ZX_JOB_POL_RELATIVE), N(ZX_JOB_POL_BASIC_V2), IN(rule),
       N(1)),
    OK(process_create, H(job), P, N(4), N(0), NEW, NEW),
    OK(process_read_memory, H(own_process), MADE(scratch_address), P, FIXED(8), P),
    OK(process_read_memory, H(own_process), MADE(mapping), P, N(8), P),
    // Another address or size would overwrite the test.
    OK(process_write_memory, H(own_process), SCRATCH, P, FIXED(8), P),
    // A bad entry point is the new thread's to trip over, so these stop short of starting one.
    GIVES(ZX_ERR_ACCESS_DENIED, process_start, {.kind = kFixed, .make = other_process},
       H(thread), N(0), N(0), NO_HANDLE, N(0)),
    GIVES(ZX_ERR_BAD_STATE, thread_start, H(thread), N(0), N(0), N(0), N(0)),
    GIVES(ZX_ERR_BAD_STATE, thread_start_regs, H(thread), N(0), N(0), N(0), N(0), N(0), N(0)),
    GIVES(ZX_ERR_BAD_STATE, restricted_enter, N(0), N(PAGE), N(0)),
    OK(profile_create, H(root_job), N(0), IN(priority), NEW),
    OK(restricted_bind_state, N(0), NEW, IDLE_P),
    OK(restricted_kick, H(stopped_thread), N(0)),
    OK(restricted_unbind_state, N(0)),
    OK(task_create_exception_channel, H(job), N(0), NEW),
    OK(task_kill, H(process)),
    OK(task_suspend, H(thread), NEW),
    OK(task_suspend_token, H(process), NEW),
    OK(thread_create, H(process), P, N(4), N(0), NEW),
    OK(thread_legacy_yield, N(0)),
    OK(thread_raise_exception, N(ZX_EXCEPTION_TARGET_JOB_DEBUGGER), N(ZX_EXCP_USER), P),
    OK(thread_read_state, H(stopped_thread), N(ZX_THREAD_STATE_GENERAL_REGS), P, N(PAGE)),
    OK(thread_write_state, H(stopped_thread), N(ZX_THREAD_STATE_GENERAL_REGS), IN(own_registers),
       N(sizeof(regs_t))),

    OK(cprng_add_entropy, P, N(8)),
    OK(debug_read, H(system_root), P, N(8), P),
    OK(debug_write, P, N(8)),
    OK(debuglog_create, H(log_resource), N(0), NEW),
    GIVES(8, debuglog_read, H(debuglog), N(0), P, N(8)),
    OK(debuglog_write, H(debuglog), N(0), P, N(8)),
    OK(resource_create, H(mmio_root), N(ZX_RSRC_KIND_MMIO), N(0), N(PAGE), P, N(4), NEW),
    OK(system_get_event, H(root_job), N(ZX_SYSTEM_EVENT_MEMORY_PRESSURE_NORMAL), NEW),
    OK(system_get_features, N(ZX_FEATURE_KIND_VM), P),
    OK(system_get_version, P, N(64)),

    OK(bti_create, H(iommu), N(0), N(1), NEW),
    OK(bti_pin, H(bti), N(ZX_BTI_PERM_READ), H(vmo), N(0), N(2 * PAGE), P, N(2), NEW),
    OK(bti_release_quarantine, H(bti)),
    OK(interrupt_ack, H(bound_interrupt)),
    OK(interrupt_bind, H(interrupt), H(port), N(1), N(ZX_INTERRUPT_BIND)),
    OK(interrupt_create, NO_HANDLE, N(0), N(ZX_INTERRUPT_VIRTUAL), NEW),
    OK(interrupt_destroy, H(interrupt)),
    OK(interrupt_trigger, H(bound_interrupt), N(0), N(1)),
    OK(interrupt_wait, H(interrupt), P),
    OK(iommu_create, H(system_root), N(ZX_IOMMU_TYPE_STUB), P, N(1), NEW),
    OK(msi_allocate, H(system_root), N(2), NEW),
    OK(msi_create, H(msi), N(ZX_MSI_MODE_MSI_X), N(1), H(registers), N(0), NEW),
    OK(pmt_unpin, H(pmt)),

    UNSUPPORTED(clock_adjust), UNSUPPORTED(debug_send_command), UNSUPPORTED(guest_create),
    UNSUPPORTED(guest_set_trap), UNSUPPORTED(interrupt_bind_vcpu), UNSUPPORTED(ioports_release),
    UNSUPPORTED(ioports_request), UNSUPPORTED(ktrace_control), UNSUPPORTED(ktrace_read),
    UNSUPPORTED(ktrace_write), UNSUPPORTED(mtrace_control), UNSUPPORTED(process_create_shared),
    UNSUPPORTED(sampler_create), UNSUPPORTED(sampler_read), UNSUPPORTED(sampler_start),
    UNSUPPORTED(sampler_stop), UNSUPPORTED(smc_call), UNSUPPORTED(syscall_next_1),
    UNSUPPORTED(system_get_performance_info), UNSUPPORTED(system_mexec),
    UNSUPPORTED(system_mexec_payload_get), UNSUPPORTED(system_powerctl),
    UNSUPPORTED(system_set_performance_info), UNSUPPORTED(system_suspend_enter),
    UNSUPPORTED(system_watch_memory_stall), UNSUPPORTED(thread_set_rseq), UNSUPPORTED(vcpu_create),
    UNSUPPORTED(vcpu_enter), UNSUPPORTED(vcpu_interrupt), UNSUPPORTED(vcpu_kick),
    UNSUPPORTED(vcpu_read_state), UNSUPPORTED(vcpu_resume), UNSUPPORTED(vcpu_write_state),
};
// clang-format on

#endif  // C_TESTS_LIMITS_CALLS_H_
