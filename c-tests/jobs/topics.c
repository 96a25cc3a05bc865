// The rights that each topic of zx_object_get_info takes, and the values of those about objects.

#include <lib/fdio/spawn.h>
#include <zircon/syscalls/iommu.h>
#include <zircon/syscalls/resource.h>

#include "support.h"

#define PAGE 4096ul
#define READ_WRITE (ZX_VM_PERM_READ | ZX_VM_PERM_WRITE)

static zx_status_t ask(zx_handle_t handle, uint32_t topic) {
  char room[512];
  return zx_object_get_info(handle, topic, room, sizeof(room), NULL, NULL);
}

static zx_handle_t new_vmo(size_t size) {
  zx_handle_t vmo;
  ASSERT_OK(zx_vmo_create(size, 0, &vmo));
  return vmo;
}

static zx_handle_t new_bti(zx_handle_t root) {
  zx_handle_t iommu, bti;
  ASSERT_OK(zx_iommu_create(root, ZX_IOMMU_TYPE_STUB, "", 1, &iommu));
  ASSERT_OK(zx_bti_create(iommu, 0, 0, &bti));
  return bti;
}

static zx_vaddr_t map_into(zx_handle_t vmar, zx_handle_t vmo, uint64_t offset, size_t size) {
  zx_vaddr_t address;
  ASSERT_OK(zx_vmar_map(vmar, READ_WRITE, 0, vmo, offset, size, &address));
  return address;
}

TEST(each_topic_takes_its_right_and_no_other) {
  zx_handle_t root = zx_take_startup_handle(PA_RESOURCE), process = zx_process_self();
  zx_handle_t job = zx_job_default(), thread = zx_thread_self(), socket, peer, timer, msi;
  ASSERT_OK(zx_socket_create(0, &socket, &peer));
  ASSERT_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &timer));
  ASSERT_OK(zx_msi_allocate(root, 1, &msi));
  const zx_rights_t inspect = ZX_RIGHT_INSPECT, enumerate = ZX_RIGHT_ENUMERATE;
  const struct {
    zx_handle_t handle;
    uint32_t topic;
    zx_rights_t rights;
  } topics[] = {
      {socket, ZX_INFO_HANDLE_VALID, 0},
      {socket, ZX_INFO_HANDLE_BASIC, 0},
      {new_vmo(0), ZX_INFO_VMO, 0},
      {socket, ZX_INFO_HANDLE_COUNT, inspect},
      {process, ZX_INFO_HANDLE_TABLE, inspect | ZX_RIGHT_MANAGE_PROCESS | ZX_RIGHT_MANAGE_THREAD},
      {process, ZX_INFO_PROCESS, inspect},
      {process, ZX_INFO_PROCESS_V1, inspect},
      {process, ZX_INFO_PROCESS_HANDLE_STATS, inspect},
      {process, ZX_INFO_PROCESS_THREADS, enumerate},
      {process, ZX_INFO_PROCESS_MAPS, inspect},
      {process, ZX_INFO_PROCESS_VMOS, inspect},
      {process, ZX_INFO_TASK_STATS, inspect},
      {process, ZX_INFO_TASK_RUNTIME, inspect},
      {job, ZX_INFO_TASK_RUNTIME, inspect},
      {thread, ZX_INFO_TASK_RUNTIME, inspect},
      {job, ZX_INFO_JOB, inspect},
      {job, ZX_INFO_JOB_CHILDREN, enumerate},
      {job, ZX_INFO_JOB_PROCESSES, enumerate},
      {thread, ZX_INFO_THREAD, inspect},
      {thread, ZX_INFO_THREAD_STATS, inspect},
      {thread, ZX_INFO_THREAD_EXCEPTION_REPORT, inspect},
      {zx_vmar_root_self(), ZX_INFO_VMAR, inspect},
      {socket, ZX_INFO_SOCKET, inspect},
      {timer, ZX_INFO_TIMER, inspect},
      {root, ZX_INFO_RESOURCE, inspect},
      {new_bti(root), ZX_INFO_BTI, inspect},
      {msi, ZX_INFO_MSI, inspect},
  };
  for (size_t i = 0; i < countof(topics); i++) {
    zx_handle_t handle = topics[i].handle;
    uint32_t topic = topics[i].topic;
    EXPECT_STATUS(ask(duplicate(handle, topics[i].rights), topic),
                  topic == ZX_INFO_THREAD_EXCEPTION_REPORT ? ZX_ERR_BAD_STATE : ZX_OK);
    for (zx_rights_t right = 1; right != 0; right <<= 1) {
      if (topics[i].rights & right) {
        EXPECT_STATUS(ask(without(handle, right), topic), ZX_ERR_ACCESS_DENIED);
      }
    }
    EXPECT_STATUS(ask(ZX_HANDLE_INVALID, topic), ZX_ERR_BAD_HANDLE);
  }
}

TEST(the_systems_figures_take_the_info_resource_or_one_above_it) {
  zx_handle_t system = zx_take_startup_handle(PA_SYSTEM_RESOURCE), info, other;
  ASSERT_OK(
      zx_resource_create(system, ZX_RSRC_KIND_SYSTEM, ZX_RSRC_SYSTEM_INFO_BASE, 1, "", 0, &info));
  ASSERT_OK(
      zx_resource_create(system, ZX_RSRC_KIND_SYSTEM, ZX_RSRC_SYSTEM_VMEX_BASE, 1, "", 0, &other));
  zx_handle_t root = zx_take_startup_handle(PA_RESOURCE);
  zx_handle_t mmio = zx_take_startup_handle(PA_MMIO_RESOURCE);
  const uint32_t topics[] = {ZX_INFO_CPU_STATS, ZX_INFO_GUEST_STATS, ZX_INFO_KMEM_STATS,
                             ZX_INFO_KMEM_STATS_EXTENDED};
  for (size_t i = 0; i < countof(topics); i++) {
    EXPECT_OK(ask(info, topics[i]));
    EXPECT_OK(ask(root, topics[i]));
    EXPECT_STATUS(ask(other, topics[i]), ZX_ERR_OUT_OF_RANGE);
    EXPECT_STATUS(ask(mmio, topics[i]), ZX_ERR_WRONG_TYPE);
  }
  EXPECT_EQ(count_of(info, ZX_INFO_GUEST_STATS), count_of(info, ZX_INFO_CPU_STATS));
  EXPECT_EQ(GET_INFO(zx_info_guest_stats_t, info, ZX_INFO_GUEST_STATS).vm_entries, 0);
  EXPECT_EQ(GET_INFO(zx_info_resource_t, root, ZX_INFO_RESOURCE).kind, ZX_RSRC_KIND_ROOT);
  EXPECT_EQ(GET_INFO(zx_info_resource_t, mmio, ZX_INFO_RESOURCE).kind, ZX_RSRC_KIND_MMIO);
  zx_info_resource_t own = GET_INFO(zx_info_resource_t, info, ZX_INFO_RESOURCE);
  EXPECT_EQ(own.kind, ZX_RSRC_KIND_SYSTEM);
  EXPECT_TRUE(own.base == ZX_RSRC_SYSTEM_INFO_BASE && own.size == 1 && own.flags == 0);
}

TEST(the_memory_figures_account_for_all_of_the_hosts) {
  zx_handle_t root = zx_take_startup_handle(PA_RESOURCE), pager, port, paged, source;
  ASSERT_OK(zx_pager_create(0, &pager));
  ASSERT_OK(zx_port_create(0, &port));
  ASSERT_OK(zx_pager_create_vmo(pager, 0, port, 0, PAGE, &paged));
  ASSERT_OK(zx_vmo_write(source = new_vmo(PAGE), "x", 0, 1));
  ASSERT_OK(zx_pager_supply_pages(pager, paged, 0, PAGE, source, 0));
  zx_info_kmem_stats_extended_t stats =
      GET_INFO(zx_info_kmem_stats_extended_t, root, ZX_INFO_KMEM_STATS_EXTENDED);
  EXPECT_GT(stats.mmu_overhead_bytes, 0);
  EXPECT_EQ(stats.free_bytes + stats.total_heap_bytes + stats.vmo_bytes + stats.mmu_overhead_bytes +
                stats.other_bytes,
            stats.total_bytes);
  // No page is ever evicted.
  EXPECT_EQ(stats.vmo_pager_total_bytes, PAGE);
  EXPECT_EQ(stats.vmo_pager_newest_bytes, PAGE);
  EXPECT_EQ(stats.vmo_pager_oldest_bytes, 0);
}

TEST(a_short_buffer_gets_the_records_that_fit_and_a_bad_one_is_refused) {
  zx_handle_t job = new_job(zx_job_default());
  zx_handle_t children[] = {new_job(job), new_job(job), new_job(job)};
  new_job(children[0]);
  zx_koid_t koids[3] = {0};
  size_t actual, avail;
  const uint32_t topic = ZX_INFO_JOB_CHILDREN;
  ASSERT_OK(zx_object_get_info(job, topic, koids, sizeof(koids) - 1, &actual, &avail));
  EXPECT_TRUE(actual == 2 && avail == 3);
  EXPECT_EQ(koids[0], basic_info(children[0]).koid);
  EXPECT_EQ(koids[1], basic_info(children[1]).koid);
  EXPECT_EQ(koids[2], 0);
  const uint32_t topics[] = {topic, ZX_INFO_HANDLE_COUNT};
  for (int i = 0; i < 2; i++) {
    const zx_status_t refused = ZX_ERR_INVALID_ARGS;
    EXPECT_STATUS(zx_object_get_info(job, topics[i], BAD_POINTER, 8, NULL, NULL), refused);
    EXPECT_STATUS(zx_object_get_info(job, topics[i], koids, 8, BAD_POINTER, NULL), refused);
    EXPECT_STATUS(zx_object_get_info(job, topics[i], koids, 8, NULL, BAD_POINTER), refused);
  }
  EXPECT_OK(zx_object_get_info(job, ZX_INFO_HANDLE_VALID, NULL, 0, NULL, NULL));
}

TEST(a_related_koid_outlasts_its_object) {
  zx_handle_t near, far, job = new_job(zx_job_default());
  ASSERT_OK(zx_channel_create(0, &near, &far));
  zx_koid_t gone = basic_info(far).koid;
  zx_handle_close(far);
  EXPECT_EQ(basic_info(near).related_koid, gone);
  EXPECT_EQ(basic_info(job).related_koid, basic_info(zx_job_default()).koid);
  EXPECT_EQ(basic_info(zx_thread_self()).related_koid, basic_info(zx_process_self()).koid);
  EXPECT_EQ(basic_info(new_event()).related_koid, ZX_KOID_INVALID);

  zx_info_handle_extended_t table[32];
  size_t count;
  ASSERT_OK(zx_object_get_info(zx_process_self(), ZX_INFO_HANDLE_TABLE, table, sizeof(table),
                               &count, NULL));
  for (size_t i = 0; i < count; i++) {
    zx_info_handle_basic_t basic = basic_info(table[i].handle_value);
    EXPECT_TRUE(table[i].type == basic.type && table[i].rights == basic.rights);
    EXPECT_TRUE(table[i].koid == basic.koid && table[i].related_koid == basic.related_koid);
  }
  EXPECT_GE(count, 6);
}

ROLE(idle) { zx_nanosleep(ZX_TIME_INFINITE); }

static zx_info_process_t process_info(zx_handle_t process) {
  return GET_INFO(zx_info_process_t, process, ZX_INFO_PROCESS);
}

TEST(a_killed_task_shows_as_exited_before_it_has_terminated) {
  const uint32_t over = ZX_INFO_PROCESS_FLAG_STARTED | ZX_INFO_PROCESS_FLAG_EXITED;
  zx_handle_t job = new_job(zx_job_default());
  zx_time_t before = zx_clock_get_monotonic();
  zx_handle_t first = start_in(job, ROLE_ARGV("idle")), second = start_in(job, ROLE_ARGV("idle"));
  zx_info_process_t info = process_info(first);
  EXPECT_EQ(info.flags, ZX_INFO_PROCESS_FLAG_STARTED);
  EXPECT_TRUE(info.start_time >= before && info.start_time <= zx_clock_get_monotonic());

  ASSERT_OK(zx_task_kill(first));
  info = process_info(first);
  EXPECT_TRUE(info.flags == over && info.return_code == ZX_TASK_RETCODE_SYSCALL_KILL);
  EXPECT_FALSE(GET_INFO(zx_info_job_t, job, ZX_INFO_JOB).exited);
  ASSERT_OK(zx_task_kill(job));
  zx_info_job_t killed = GET_INFO(zx_info_job_t, job, ZX_INFO_JOB);
  EXPECT_TRUE(killed.exited && killed.return_code == ZX_TASK_RETCODE_SYSCALL_KILL);
  EXPECT_EQ(process_info(second).flags, over);

  await_end_of(job);
  EXPECT_EQ(count_of(first, ZX_INFO_PROCESS_THREADS), 0);
  EXPECT_STATUS(ask(first, ZX_INFO_PROCESS_MAPS), ZX_ERR_BAD_STATE);
}

TEST(a_process_that_never_ran_shows_its_debugger_and_its_end) {
  zx_handle_t process, vmar;
  ASSERT_OK(zx_process_create(zx_job_default(), "p", 1, 0, &process, &vmar));
  EXPECT_EQ(process_info(process).flags, 0);
  zx_handle_t debugger = listen_to(process, ZX_EXCEPTION_CHANNEL_DEBUGGER);
  EXPECT_EQ(process_info(process).flags, ZX_INFO_PROCESS_FLAG_DEBUGGER_ATTACHED);
  EXPECT_TRUE(GET_INFO(zx_info_process_v1_t, process, ZX_INFO_PROCESS_V1).debugger_attached);
  zx_handle_close(debugger);
  ASSERT_OK(zx_task_kill(process));
  zx_info_process_v1_t old = GET_INFO(zx_info_process_v1_t, process, ZX_INFO_PROCESS_V1);
  EXPECT_TRUE(old.started && old.exited && !old.debugger_attached);
  EXPECT_EQ(old.return_code, ZX_TASK_RETCODE_SYSCALL_KILL);
}

static void do_nothing(__UNUSED void* unused) {}

TEST(a_thread_has_statistics_until_it_is_dead) {
  zx_info_thread_t own = thread_info(zx_thread_self());
  EXPECT_EQ(own.state, ZX_THREAD_STATE_RUNNING);
  EXPECT_EQ(own.wait_exception_channel_type, ZX_EXCEPTION_CHANNEL_TYPE_NONE);
  cpu_set_t allowed;
  ASSERT_EQ(sched_getaffinity(0, sizeof(allowed), &allowed), 0);
  EXPECT_BYTES_EQ(&own.cpu_affinity_mask, &allowed, sizeof(own.cpu_affinity_mask));
  test_thread_t* thread = test_thread_start(do_nothing, NULL);
  await_signals(thread->handle, ZX_THREAD_TERMINATED);
  EXPECT_EQ(thread_info(thread->handle).state, ZX_THREAD_STATE_DEAD);
  EXPECT_STATUS(ask(thread->handle, ZX_INFO_THREAD_STATS), ZX_ERR_BAD_STATE);
  test_thread_join(thread);
}

TEST(a_thread_shows_that_it_waits_for_a_job_debugger) {
  zx_handle_t job = new_job(zx_job_default());
  zx_handle_t debugger = listen_to(job, ZX_EXCEPTION_CHANNEL_DEBUGGER);
  start_in(job, ROLE_ARGV("idle"));
  zx_info_thread_t info =
      thread_info(thread_of(next_exception(debugger, ZX_EXCP_PROCESS_STARTING)));
  EXPECT_EQ(info.state, ZX_THREAD_STATE_BLOCKED_EXCEPTION);
  EXPECT_EQ(info.wait_exception_channel_type, ZX_EXCEPTION_CHANNEL_TYPE_JOB_DEBUGGER);
  ASSERT_OK(zx_task_kill(job));
  await_end_of(job);
}

TEST(maps_and_vmos_describe_each_mapping) {
  zx_handle_t process, root, child, vmo = new_vmo(4 * PAGE);
  zx_vaddr_t base;
  ASSERT_OK(zx_process_create(zx_job_default(), "p", 1, 0, &process, &root));
  ASSERT_OK(
      zx_vmar_allocate(root, ZX_VM_CAN_MAP_READ | ZX_VM_CAN_MAP_WRITE, 0, 8 * PAGE, &child, &base));
  zx_info_vmar_t region = GET_INFO(zx_info_vmar_t, child, ZX_INFO_VMAR);
  EXPECT_TRUE(region.base == base && region.len == 8 * PAGE);
  ASSERT_OK(zx_object_set_property(vmo, ZX_PROP_NAME, "shown", 5));
  ASSERT_OK(zx_vmo_op_range(vmo, ZX_VMO_OP_COMMIT, 0, 2 * PAGE, NULL, 0));
  zx_vaddr_t address = map_into(child, vmo, PAGE, 3 * PAGE);

  zx_info_maps_v1_t maps[8];
  size_t count;
  ASSERT_OK(zx_object_get_info(process, ZX_INFO_PROCESS_MAPS_V1, maps, sizeof(maps), &count, NULL));
  ASSERT_EQ(count, 4);
  const uint32_t types[] = {ZX_INFO_MAPS_TYPE_ASPACE, ZX_INFO_MAPS_TYPE_VMAR,
                            ZX_INFO_MAPS_TYPE_VMAR, ZX_INFO_MAPS_TYPE_MAPPING};
  for (size_t depth = 0; depth < count; depth++) {
    EXPECT_TRUE(maps[depth].depth == depth && maps[depth].type == types[depth]);
  }
  EXPECT_STREQ(maps[3].name, "shown");
  EXPECT_TRUE(maps[3].base == address && maps[3].size == 3 * PAGE);
  EXPECT_EQ(maps[3].u.mapping.mmu_flags, READ_WRITE);
  EXPECT_EQ(maps[3].u.mapping.vmo_koid, basic_info(vmo).koid);
  EXPECT_EQ(maps[3].u.mapping.vmo_offset, PAGE);
  EXPECT_EQ(maps[3].u.mapping.committed_pages, 1);

  map_into(zx_vmar_root_self(), vmo, 0, PAGE);
  map_into(zx_vmar_root_self(), vmo, 0, PAGE);
  zx_info_vmo_t info = GET_INFO(zx_info_vmo_t, process, ZX_INFO_PROCESS_VMOS);
  EXPECT_EQ(info.flags, ZX_INFO_VMO_TYPE_PAGED | ZX_INFO_VMO_VIA_MAPPING);
  EXPECT_TRUE(info.koid == basic_info(vmo).koid && info.size_bytes == 4 * PAGE);
  EXPECT_EQ(info.num_mappings, 3);
  EXPECT_EQ(info.share_count, 2);
  EXPECT_EQ(info.cache_policy, ZX_CACHE_POLICY_CACHED);
  EXPECT_GT(info.metadata_bytes, 0);
  EXPECT_EQ(info.committed_change_events, 0);
  EXPECT_EQ(GET_INFO(zx_info_vmo_t, duplicate(vmo, ZX_RIGHT_MAP), ZX_INFO_VMO).handle_rights,
            ZX_RIGHT_MAP);
}

TEST(a_timer_and_a_bti_describe_themselves) {
  zx_handle_t timer;
  ASSERT_OK(zx_timer_create(ZX_TIMER_SLACK_LATE, ZX_CLOCK_MONOTONIC, &timer));
  zx_time_t deadline = zx_deadline_after(ZX_HOUR(1));
  ASSERT_OK(zx_timer_set(timer, deadline, 77));
  zx_info_timer_t info = GET_INFO(zx_info_timer_t, timer, ZX_INFO_TIMER);
  EXPECT_TRUE(info.options == ZX_TIMER_SLACK_LATE && info.deadline == deadline && info.slack == 77);
  ASSERT_OK(zx_timer_cancel(timer));
  info = GET_INFO(zx_info_timer_t, timer, ZX_INFO_TIMER);
  EXPECT_TRUE(info.deadline == 0 && info.slack == 0);

  zx_handle_t bti = new_bti(zx_take_startup_handle(PA_RESOURCE));
  EXPECT_EQ(GET_INFO(zx_info_bti_t, bti, ZX_INFO_BTI).minimum_contiguity, PAGE);
  EXPECT_EQ(GET_INFO(zx_info_bti_t, bti, ZX_INFO_BTI).aspace_size, UINT64_MAX);
}

static zx_info_task_runtime_t runtime_of(zx_handle_t task) {
  return GET_INFO(zx_info_task_runtime_t, task, ZX_INFO_TASK_RUNTIME);
}

static void touch(void* byte) { EXPECT_EQ(*(volatile char*)byte, 0); }

TEST(waiting_for_a_pager_counts_as_page_fault_time_even_after_the_thread) {
  zx_handle_t pager, port, vmo;
  zx_port_packet_t request;
  ASSERT_OK(zx_pager_create(0, &pager));
  ASSERT_OK(zx_port_create(0, &port));
  ASSERT_OK(zx_pager_create_vmo(pager, 0, port, 0, PAGE, &vmo));
  zx_time_t start = zx_clock_get_monotonic();
  test_thread_t* thread =
      test_thread_start(touch, (void*)map_into(zx_vmar_root_self(), vmo, 0, PAGE));
  ASSERT_OK(zx_port_wait(port, ZX_TIME_INFINITE, &request));
  zx_nanosleep(zx_deadline_after(ZX_MSEC(2)));
  ASSERT_OK(zx_pager_supply_pages(pager, vmo, 0, PAGE, new_vmo(PAGE), 0));
  await_signals(thread->handle, ZX_THREAD_TERMINATED);
  zx_duration_t spent = runtime_of(thread->handle).page_fault_time;
  EXPECT_GE(spent, ZX_MSEC(2));
  EXPECT_LE(spent, zx_clock_get_monotonic() - start);
  test_thread_join(thread);
  EXPECT_EQ(runtime_of(zx_thread_self()).page_fault_time, 0);
  EXPECT_EQ(runtime_of(zx_process_self()).page_fault_time, spent);
  EXPECT_EQ(runtime_of(zx_job_default()).page_fault_time, spent);

  thread = test_thread_start(do_nothing, NULL);
  await_signals(thread->handle, ZX_THREAD_TERMINATED);
  EXPECT_EQ(runtime_of(thread->handle).page_fault_time, 0);
  test_thread_join(thread);
}

// Each write holds the VMO's lock for far longer than a rival spins.
static void write_until_contended(void* vmo) {
  static char bytes[256 * PAGE];
  for (int round = 0; runtime_of(zx_process_self()).lock_contention_time == 0; round++) {
    ASSERT_LT(round, 100000);
    ASSERT_OK(zx_vmo_write(*(zx_handle_t*)vmo, bytes, 0, sizeof(bytes)));
  }
}

TEST(sleeping_for_a_lock_counts_as_contention) {
  zx_handle_t vmo = new_vmo(256 * PAGE);
  EXPECT_EQ(runtime_of(zx_process_self()).lock_contention_time, 0);
  zx_time_t start = zx_clock_get_monotonic();
  test_thread_t* rival = test_thread_start(write_until_contended, &vmo);
  write_until_contended(&vmo);
  test_thread_join(rival);
  zx_duration_t spent = runtime_of(zx_job_default()).lock_contention_time;
  EXPECT_GT(spent, 0);
  EXPECT_LE(spent, 2 * (zx_clock_get_monotonic() - start));
}

static void yield_until_queued(__UNUSED void* unused) {
  for (int round = 0; runtime_of(zx_thread_self()).queue_time == 0; round++) {
    ASSERT_LT(round, 100000);
    sched_yield();
  }
}

TEST(waiting_for_a_processor_counts_as_queue_time) {
  if (access("/proc/self/schedstat", R_OK) != 0) {
    SKIP("Linux keeps no scheduler statistics");
  }
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof(one), &one), 0);
  test_thread_t* thread = test_thread_start(yield_until_queued, NULL);
  while (!(signals_of(thread->handle) & ZX_THREAD_TERMINATED)) {
    sched_yield();
  }
  zx_duration_t queued = runtime_of(thread->handle).queue_time;
  EXPECT_GT(queued, 0);
  EXPECT_GE(runtime_of(zx_process_self()).queue_time, queued);
  EXPECT_GE(runtime_of(zx_job_default()).queue_time, queued);
  test_thread_join(thread);
}
