// What the tests of jobs share.

#ifndef C_TESTS_JOBS_SUPPORT_H_
#define C_TESTS_JOBS_SUPPORT_H_

#include <lib/fdio/spawn.h>
#include <zircon/syscalls/policy.h>

#include "../task/support.h"

static inline zx_handle_t new_job(zx_handle_t parent) {
  zx_handle_t job;
  ASSERT_OK(zx_job_create(parent, 0, &job));
  return job;
}

static inline zx_handle_t start_in(zx_handle_t job, const char* const* argv) {
  zx_handle_t process;
  ASSERT_OK(fdio_spawn(job, FDIO_SPAWN_CLONE_ALL, argv[0], argv, &process));
  return process;
}

static inline zx_info_job_t await_end_of(zx_handle_t job) {
  await_signals(job, ZX_JOB_TERMINATED);
  return GET_INFO(zx_info_job_t, job, ZX_INFO_JOB);
}

#endif  // C_TESTS_JOBS_SUPPORT_H_
