// Profiles, and what Linux makes of them.

#include <sched.h>
#include <zircon/syscalls/profile.h>
#include <zircon/syscalls/resource.h>

#include "../task/support.h"

static zx_status_t try_profile(zx_profile_info_t info) {
  zx_handle_t profile;
  return zx_profile_create(zx_job_default(), 0, &info, &profile);
}

static zx_status_t apply(zx_handle_t target, zx_profile_info_t info) {
  zx_handle_t profile;
  ASSERT_OK(zx_profile_create(zx_job_default(), 0, &info, &profile));
  return zx_object_set_profile(target, profile, 0);
}

static zx_profile_info_t with_priority(uint32_t flags, int32_t priority) {
  return (zx_profile_info_t){.flags = flags, .priority = priority};
}

static zx_profile_info_t only_on(int cpu) {
  zx_profile_info_t info = {.flags = ZX_PROFILE_INFO_FLAG_CPU_MASK};
  info.cpu_affinity_mask.mask[cpu / 64] = 1ull << (cpu % 64);
  return info;
}

static int allowed_cpus(void) {
  cpu_set_t set;
  ASSERT_EQ(sched_getaffinity(0, sizeof(set), &set), 0);
  return CPU_COUNT(&set);
}

TEST(contradictions_are_refused) {
  const uint32_t fair = ZX_PROFILE_INFO_FLAG_PRIORITY;
  EXPECT_OK(try_profile(with_priority(fair | ZX_PROFILE_INFO_FLAG_NO_INHERIT, 31)));
  EXPECT_STATUS(try_profile(with_priority(fair, 32)), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(try_profile(with_priority(0, 16)), ZX_ERR_INVALID_ARGS);
  for (uint32_t flag = ZX_PROFILE_INFO_FLAG_MEMORY_PRIORITY; flag <= 64; flag *= 2) {
    EXPECT_STATUS(try_profile(with_priority(fair | flag, 16)), ZX_ERR_INVALID_ARGS);
  }
  zx_profile_info_t info = {.flags = ZX_PROFILE_INFO_FLAG_DEADLINE, .deadline_params = {1, 2, 3}};
  EXPECT_OK(try_profile(info));
  info.deadline_params.period = ZX_SEC(3);
  EXPECT_STATUS(try_profile(info), ZX_ERR_OUT_OF_RANGE);
  info.deadline_params.period = 1;
  EXPECT_STATUS(try_profile(info), ZX_ERR_INVALID_ARGS);
}

TEST(it_takes_the_profile_resource) {
  zx_handle_t root = zx_take_startup_handle(PA_SYSTEM_RESOURCE), resource, profile;
  zx_profile_info_t info = only_on(0);
  for (uint64_t base = 0; base < ZX_RSRC_SYSTEM_COUNT; base++) {
    ASSERT_OK(zx_resource_create(root, ZX_RSRC_KIND_SYSTEM, base, 1, "", 0, &resource));
    EXPECT_STATUS(zx_profile_create(resource, 0, &info, &profile),
                  base == ZX_RSRC_SYSTEM_PROFILE_BASE ? ZX_OK : ZX_ERR_ACCESS_DENIED);
  }
}

TEST(a_mask_binds_the_thread_unless_it_is_impossible) {
  int cpu = sched_getcpu(), before = allowed_cpus();
  ASSERT_OK(apply(zx_thread_self(), only_on(cpu)));
  EXPECT_EQ(allowed_cpus(), 1);
  EXPECT_EQ(sched_getcpu(), cpu);
  ASSERT_OK(apply(zx_thread_self(), (zx_profile_info_t){.flags = ZX_PROFILE_INFO_FLAG_CPU_MASK}));
  EXPECT_GE(allowed_cpus(), before);
  EXPECT_EQ(thread_info(zx_thread_self()).cpu_affinity_mask.mask[0], 0);
}

TEST(a_low_priority_can_be_taken_back) {
  ASSERT_OK(apply(zx_thread_self(), with_priority(ZX_PROFILE_INFO_FLAG_PRIORITY, ZX_PRIORITY_LOW)));
  EXPECT_EQ(sched_getscheduler(0), SCHED_BATCH);
  ASSERT_OK(apply(zx_thread_self(), with_priority(ZX_PROFILE_INFO_FLAG_PRIORITY, 16)));
  EXPECT_EQ(sched_getscheduler(0), SCHED_OTHER);
}

static void end_at_once(uintptr_t first __UNUSED, uintptr_t second __UNUSED) { zx_thread_exit(); }

TEST(a_thread_takes_a_profile_before_it_starts_but_not_after_it_ends) {
  zx_handle_t thread = new_thread(zx_process_self());
  int cpu = sched_getcpu();
  ASSERT_OK(apply(thread, only_on(cpu)));
  zx_handle_t token;
  ASSERT_OK(zx_task_suspend(thread, &token));
  ASSERT_OK(zx_thread_start(thread, (uintptr_t)end_at_once, new_stack(16384), 0, 0));
  await_signals(thread, ZX_THREAD_SUSPENDED);
  EXPECT_EQ(GET_INFO(zx_info_thread_stats_t, thread, ZX_INFO_THREAD_STATS).last_scheduled_cpu, cpu);
  zx_handle_close(token);
  await_signals(thread, ZX_THREAD_TERMINATED);
  EXPECT_STATUS(apply(thread, only_on(cpu)), ZX_ERR_BAD_STATE);
}

TEST(a_memory_priority_is_for_a_vmar) {
  zx_profile_info_t info = with_priority(ZX_PROFILE_INFO_FLAG_MEMORY_PRIORITY, ZX_PRIORITY_HIGH);
  EXPECT_OK(apply(zx_vmar_root_self(), info));
  EXPECT_STATUS(apply(new_event(), info), ZX_ERR_WRONG_TYPE);
}
