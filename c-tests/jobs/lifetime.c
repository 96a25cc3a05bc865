// How jobs end: by a call, with a critical process, or for want of memory.

#include <lib/fdio/spawn.h>

#include "support.h"

ROLE(idle) { zx_nanosleep(ZX_TIME_INFINITE); }

ROLE(quit) { zx_process_exit(atoi(argv[1])); }

// Runs a process that is critical to `job` from before it starts until it exits with `code`.
static void run_critical(zx_handle_t job, uint32_t options, const char* code) {
  zx_handle_t debugger = listen_to(job, ZX_EXCEPTION_CHANNEL_DEBUGGER);
  zx_handle_t process = start_in(job, ROLE_ARGV("quit", code));
  zx_handle_t start = next_exception(debugger, ZX_EXCP_PROCESS_STARTING);
  ASSERT_OK(zx_job_set_critical(job, options, process));
  zx_handle_close(debugger);
  zx_handle_close(start);
  EXPECT_EQ(await_return_code(process), atoi(code));
}

TEST(killing_a_job_ends_its_whole_tree) {
  zx_handle_t top = new_job(zx_job_default()), bottom = new_job(new_job(top)), refused;
  zx_handle_t process = start_in(bottom, ROLE_ARGV("idle"));
  EXPECT_EQ(signals_of(top) & (ZX_JOB_NO_JOBS | ZX_JOB_NO_PROCESSES), ZX_JOB_NO_PROCESSES);
  ASSERT_OK(zx_task_kill(top));
  EXPECT_EQ(await_end_of(top).return_code, ZX_TASK_RETCODE_SYSCALL_KILL);
  EXPECT_TRUE(signals_of(process) & ZX_PROCESS_TERMINATED);
  EXPECT_TRUE(await_end_of(bottom).exited);
  EXPECT_STATUS(zx_job_create(bottom, 0, &refused), ZX_ERR_BAD_STATE);
  EXPECT_EQ(count_of(zx_job_default(), ZX_INFO_JOB_CHILDREN), 0);
}

TEST(jobs_go_32_deep) {
  zx_handle_t job = zx_job_default();
  for (int depth = 0; depth < 32; depth++) {
    job = new_job(job);
  }
  EXPECT_STATUS(zx_job_create(job, 0, &job), ZX_ERR_OUT_OF_RANGE);
}

TEST(a_critical_process_takes_an_ancestor_with_it) {
  zx_handle_t top = new_job(zx_job_default()), other = new_job(top);
  zx_handle_t bystander = start_in(other, ROLE_ARGV("idle"));
  zx_handle_t critical = start_in(new_job(top), ROLE_ARGV("idle"));
  EXPECT_STATUS(zx_job_set_critical(other, 0, critical), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_job_set_critical(top, 2, critical), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_job_set_critical(duplicate(top, ZX_RIGHT_WAIT), 0, critical),
                ZX_ERR_ACCESS_DENIED);
  ASSERT_OK(zx_job_set_critical(top, 0, critical));
  EXPECT_STATUS(zx_job_set_critical(top, 0, critical), ZX_ERR_ALREADY_BOUND);
  ASSERT_OK(zx_task_kill(critical));
  EXPECT_EQ(await_end_of(top).return_code, ZX_TASK_RETCODE_CRITICAL_PROCESS_KILL);
  EXPECT_EQ(await_return_code(bystander), ZX_TASK_RETCODE_CRITICAL_PROCESS_KILL);
}

TEST(success_can_be_excused) {
  zx_handle_t job = new_job(zx_job_default());
  run_critical(job, ZX_JOB_CRITICAL_PROCESS_RETCODE_NONZERO, "0");
  EXPECT_EQ(GET_INFO(zx_info_job_t, job, ZX_INFO_JOB).return_code, 0);
  run_critical(job, ZX_JOB_CRITICAL_PROCESS_RETCODE_NONZERO, "3");
  EXPECT_EQ(await_end_of(job).return_code, ZX_TASK_RETCODE_CRITICAL_PROCESS_KILL);
}

TEST(abandoning_an_unstarted_critical_process_counts) {
  zx_handle_t job = new_job(zx_job_default()), process, vmar;
  zx_handle_t bystander = start_in(job, ROLE_ARGV("idle"));
  ASSERT_OK(zx_process_create(job, "p", 1, 0, &process, &vmar));
  ASSERT_OK(zx_job_set_critical(job, 0, process));
  zx_handle_close(process);
  EXPECT_EQ(await_return_code(bystander), ZX_TASK_RETCODE_CRITICAL_PROCESS_KILL);
}

static zx_handle_t system_event(uint32_t kind) {
  zx_handle_t event;
  ASSERT_OK(zx_system_get_event(zx_job_default(), kind, &event));
  return event;
}

static zx_status_t set_kill_on_oom(zx_handle_t job, size_t value) {
  return zx_object_set_property(job, ZX_PROP_JOB_KILL_ON_OOM, &value, sizeof(value));
}

TEST(only_the_root_job_has_system_events) {
  zx_handle_t event = system_event(ZX_SYSTEM_EVENT_IMMINENT_OUT_OF_MEMORY);
  EXPECT_STATUS(zx_object_signal(event, 0, ZX_EVENT_SIGNALED), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_system_get_event(new_job(zx_job_default()), 1, &event), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_system_get_event(zx_job_default(), 6, &event), ZX_ERR_INVALID_ARGS);
}

TEST(a_full_arena_raises_the_event_and_kills_the_marked_job) {
  setenv("ZIRCONIA_ARENA_MB", "16", 1);
  zx_handle_t full = system_event(ZX_SYSTEM_EVENT_OUT_OF_MEMORY);
  zx_handle_t marked = new_job(zx_job_default()), spared = new_job(zx_job_default());
  EXPECT_STATUS(set_kill_on_oom(marked, 2), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(set_kill_on_oom(marked, 1));
  EXPECT_TRUE(GET_INFO(zx_info_job_t, marked, ZX_INFO_JOB).kill_on_oom);
  EXPECT_EQ(signals_of(full), 0);

  static char bytes[16000];
  zx_handle_t near, far;
  ASSERT_OK(zx_channel_create(0, &near, &far));
  while (zx_channel_write(near, 0, bytes, sizeof(bytes), NULL, 0) == ZX_OK) {
  }
  WAIT_UNTIL(GET_INFO(zx_info_job_t, marked, ZX_INFO_JOB).exited);
  EXPECT_EQ(signals_of(full), ZX_EVENT_SIGNALED);
  zx_handle_close(far);
  EXPECT_EQ(await_end_of(marked).return_code, ZX_TASK_RETCODE_OOM_KILL);
  EXPECT_FALSE(GET_INFO(zx_info_job_t, spared, ZX_INFO_JOB).exited);
  WAIT_UNTIL(signals_of(full) == 0);
}
