// Job policy: every condition with every action, inheritance, and timer slack.

#include <lib/fdio/spawn.h>
#include <zircon/syscalls-next.h>
#include <zircon/syscalls/iob.h>
#include <zircon/syscalls/profile.h>

#include "support.h"

static zx_status_t set_rule(zx_handle_t job, uint32_t options, uint32_t condition, uint32_t action,
                            uint32_t flags) {
  zx_policy_basic_v2_t rule = {condition, action, flags};
  return zx_job_set_policy(job, options, ZX_JOB_POL_BASIC_V2, &rule, 1);
}

static zx_handle_t job_with(uint32_t condition, uint32_t action) {
  zx_handle_t job = new_job(zx_job_default());
  ASSERT_OK(set_rule(job, ZX_JOB_POL_ABSOLUTE, condition, action, ZX_POL_OVERRIDE_DENY));
  return job;
}

// Does the one thing that `condition` is about.
static zx_status_t provoke(uint32_t condition) {
  zx_handle_t a, b;
  zx_vaddr_t address;
  switch (condition) {
    case ZX_POL_BAD_HANDLE:
      EXPECT_STATUS(zx_object_get_info(0x7fff, ZX_INFO_HANDLE_VALID, NULL, 0, NULL, NULL),
                    ZX_ERR_BAD_HANDLE);
      EXPECT_STATUS(zx_handle_check_valid(0x7fff), ZX_ERR_NOT_FOUND);
      EXPECT_OK(zx_handle_close(ZX_HANDLE_INVALID));
      return zx_handle_replace(0x7fff, 0, &a);
    case ZX_POL_WRONG_OBJECT:
      return zx_timer_cancel(zx_process_self());
    case ZX_POL_VMAR_WX:
      ASSERT_OK(zx_vmo_create(4096, 0, &a));
      ASSERT_OK(zx_vmo_replace_as_executable(a, ZX_HANDLE_INVALID, &a));
      zx_vm_option_t options = ZX_VM_PERM_READ | ZX_VM_PERM_EXECUTE;
      ASSERT_OK(zx_vmar_map(zx_vmar_root_self(), options, 0, a, 0, 4096, &address));
      return zx_vmar_map(zx_vmar_root_self(), options | ZX_VM_PERM_WRITE, 0, a, 0, 4096, &address);
    case ZX_POL_NEW_VMO:
      return zx_vmo_create(4096, 0, &a);
    case ZX_POL_NEW_CHANNEL:
      return zx_channel_create(0, &a, &b);
    case ZX_POL_NEW_EVENT:
      return zx_event_create(0, &a);
    case ZX_POL_NEW_EVENTPAIR:
      return zx_eventpair_create(0, &a, &b);
    case ZX_POL_NEW_PORT:
      return zx_port_create(0, &a);
    case ZX_POL_NEW_SOCKET:
      return zx_socket_create(0, &a, &b);
    case ZX_POL_NEW_FIFO:
      return zx_fifo_create(4, 4, 0, &a, &b);
    case ZX_POL_NEW_TIMER:
      return zx_timer_create(0, ZX_CLOCK_MONOTONIC, &a);
    case ZX_POL_NEW_PROCESS:
      return zx_process_create(zx_job_default(), "p", 1, 0, &a, &b);
    case ZX_POL_NEW_PROFILE: {
      zx_profile_info_t info = {.flags = ZX_PROFILE_INFO_FLAG_CPU_MASK};
      return zx_profile_create(zx_job_default(), 0, &info, &a);
    }
    case ZX_POL_NEW_PAGER:
      return zx_pager_create(0, &a);
    case ZX_POL_AMBIENT_MARK_VMO_EXEC:
      ASSERT_OK(zx_vmo_create(4096, 0, &a));
      return zx_vmo_replace_as_executable(a, ZX_HANDLE_INVALID, &a);
    default:
      return zx_iob_create_shared_region(0, 4096, &a);
  }
}

ROLE(provoke) { zx_process_exit(provoke(atoi(argv[1]))); }

// The child's default job is the root, whatever job it runs in.
static zx_handle_t start_provoking(zx_handle_t job, uint32_t condition) {
  char text[8];
  snprintf(text, sizeof(text), "%u", condition);
  fdio_spawn_action_t action = {
      .action = FDIO_SPAWN_ACTION_ADD_HANDLE,
      .h = {PA_JOB_DEFAULT, duplicate(zx_job_default(), ZX_RIGHT_SAME_RIGHTS)}};
  zx_handle_t process;
  ASSERT_OK(fdio_spawn_etc(job, FDIO_SPAWN_CLONE_ALL, test_program(), ROLE_ARGV("provoke", text),
                           NULL, 1, &action, &process, NULL));
  return process;
}

static int64_t outcome(zx_handle_t job, uint32_t condition) {
  return await_return_code(start_provoking(job, condition));
}

static zx_status_t status_if(uint32_t condition, bool is_allowed) {
  return condition == ZX_POL_BAD_HANDLE     ? ZX_ERR_BAD_HANDLE
         : condition == ZX_POL_WRONG_OBJECT ? ZX_ERR_WRONG_TYPE
         : is_allowed                       ? ZX_OK
                                            : ZX_ERR_ACCESS_DENIED;
}

#define FOR_EACH_CONDITION(condition)                                    \
  for (uint32_t condition = 0; condition <= ZX_POL_NEW_IOB; condition++) \
    if (condition != ZX_POL_NEW_ANY)

TEST(deny_refuses_and_kill_kills) {
  FOR_EACH_CONDITION(condition) {
    EXPECT_EQ(outcome(job_with(condition, ZX_POL_ACTION_DENY), condition),
              status_if(condition, false));
    EXPECT_EQ(outcome(job_with(condition, ZX_POL_ACTION_KILL), condition),
              ZX_TASK_RETCODE_POLICY_KILL);
  }
}

TEST(an_exception_comes_once_and_the_call_then_returns) {
  FOR_EACH_CONDITION(condition) {
    for (int allow = 0; allow < 2; allow++) {
      zx_handle_t job =
          job_with(condition, allow ? ZX_POL_ACTION_ALLOW_EXCEPTION : ZX_POL_ACTION_DENY_EXCEPTION);
      zx_handle_t channel = listen_to(job, 0), process = start_provoking(job, condition);
      zx_handle_t exception = next_exception(channel, ZX_EXCP_POLICY_ERROR);
      EXPECT_EQ(report_of(thread_of(exception)).context.synth_code,
                condition == ZX_POL_NEW_IOB ? ZX_EXCP_POLICY_CODE_NEW_IOB : condition);
      answer(exception, ZX_EXCEPTION_STATE_HANDLED);
      EXPECT_EQ(await_return_code(process), status_if(condition, allow));
    }
  }
}

TEST(new_any_covers_only_new_objects_and_can_have_exceptions) {
  zx_policy_basic_v1_t rules[] = {{ZX_POL_NEW_ANY, ZX_POL_ACTION_DENY},
                                  {ZX_POL_NEW_VMO, ZX_POL_ACTION_ALLOW}};
  zx_handle_t job = new_job(zx_job_default());
  ASSERT_OK(zx_job_set_policy(job, ZX_JOB_POL_ABSOLUTE, ZX_JOB_POL_BASIC_V1, rules, 2));
  FOR_EACH_CONDITION(condition) {
    bool is_allowed = condition <= ZX_POL_NEW_VMO || condition == ZX_POL_AMBIENT_MARK_VMO_EXEC;
    EXPECT_EQ(outcome(job, condition), status_if(condition, is_allowed));
  }
}

TEST(a_child_overrides_only_what_its_parent_lets_it) {
  const uint32_t event = ZX_POL_NEW_EVENT, port = ZX_POL_NEW_PORT, allow = ZX_POL_ACTION_ALLOW;
  zx_handle_t parent = job_with(event, ZX_POL_ACTION_DENY);
  ASSERT_OK(set_rule(parent, ZX_JOB_POL_RELATIVE, port, ZX_POL_ACTION_DENY, ZX_POL_OVERRIDE_ALLOW));
  zx_handle_t child = new_job(parent);
  EXPECT_EQ(outcome(child, port), ZX_ERR_ACCESS_DENIED);
  await_signals(child, ZX_JOB_NO_PROCESSES);
  EXPECT_STATUS(set_rule(parent, ZX_JOB_POL_RELATIVE, port, allow, 0), ZX_ERR_BAD_STATE);

  EXPECT_STATUS(set_rule(child, ZX_JOB_POL_ABSOLUTE, event, allow, 0), ZX_ERR_ALREADY_EXISTS);
  EXPECT_OK(set_rule(child, ZX_JOB_POL_RELATIVE, ZX_POL_NEW_ANY, allow, ZX_POL_OVERRIDE_ALLOW));
  EXPECT_OK(set_rule(child, ZX_JOB_POL_RELATIVE, event, allow, ZX_POL_OVERRIDE_ALLOW));
  EXPECT_EQ(outcome(child, event), ZX_ERR_ACCESS_DENIED);
  EXPECT_EQ(outcome(child, port), ZX_OK);
}

TEST(bad_rules_change_nothing) {
  zx_handle_t job = new_job(zx_job_default());
  zx_policy_basic_v2_t rules[33] = {{ZX_POL_NEW_EVENT, ZX_POL_ACTION_KILL, 0}, {99, 0, 0}};
  EXPECT_STATUS(zx_job_set_policy(job, 0, ZX_JOB_POL_BASIC_V2, rules, 2), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_job_set_policy(job, 0, ZX_JOB_POL_BASIC_V2, rules, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_job_set_policy(job, 0, ZX_JOB_POL_BASIC_V2, rules, 19), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(zx_job_set_policy(job, 0, ZX_JOB_POL_BASIC_V2, BAD_POINTER, 1),
                ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_job_set_policy(job, 0, 7, rules, 1), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(set_rule(job, 2, ZX_POL_NEW_EVENT, 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(set_rule(job, 0, ZX_POL_NEW_EVENT, 5, 0), ZX_ERR_NOT_SUPPORTED);
  EXPECT_STATUS(set_rule(job, 0, ZX_POL_NEW_EVENT, 0, 2), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(set_rule(duplicate(job, ZX_RIGHT_WRITE), 0, 0, 0, 0), ZX_ERR_ACCESS_DENIED);
  EXPECT_EQ(outcome(job, ZX_POL_NEW_EVENT), ZX_OK);
}

ROLE(report_slack) {
  zx_handle_t timer;
  ASSERT_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &timer));
  ASSERT_OK(zx_timer_set(timer, ZX_TIME_INFINITE, atoi(argv[1])));
  zx_process_exit(GET_INFO(zx_info_timer_t, timer, ZX_INFO_TIMER).slack);
}

static zx_status_t set_slack(zx_handle_t job, zx_duration_t least) {
  zx_policy_timer_slack_t slack = {.min_slack = least, .default_mode = ZX_TIMER_SLACK_LATE};
  return zx_job_set_policy(job, ZX_JOB_POL_RELATIVE, ZX_JOB_POL_TIMER_SLACK, &slack, 1);
}

TEST(slack_is_the_most_that_anybody_asked_for) {
  zx_handle_t parent = new_job(zx_job_default());
  EXPECT_STATUS(set_slack(parent, -1), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(set_slack(parent, 500));
  zx_handle_t child = new_job(parent);
  ASSERT_OK(set_slack(child, 100));
  EXPECT_EQ(await_return_code(start_in(child, ROLE_ARGV("report_slack", "7"))), 500);
  EXPECT_EQ(await_return_code(start_in(child, ROLE_ARGV("report_slack", "900"))), 900);
}

ROLE(time_out) {
  zx_wait_item_t item = {new_event(), ZX_EVENT_SIGNALED, 0};
  zx_time_t deadline = zx_deadline_after(ZX_MSEC(1));
  EXPECT_STATUS(zx_object_wait_one(item.handle, item.waitfor, deadline, NULL), ZX_ERR_TIMED_OUT);
  EXPECT_GE(zx_clock_get_monotonic(), deadline);
  deadline = zx_deadline_after(ZX_MSEC(1));
  EXPECT_STATUS(zx_object_wait_many(&item, 1, deadline), ZX_ERR_TIMED_OUT);
  EXPECT_GE(zx_clock_get_monotonic(), deadline);
}

TEST(slack_makes_a_wait_neither_early_nor_late) {
  for (uint32_t mode = ZX_TIMER_SLACK_CENTER; mode <= ZX_TIMER_SLACK_LATE; mode++) {
    zx_handle_t job = new_job(zx_job_default());
    zx_policy_timer_slack_t slack = {.min_slack = ZX_HOUR(1), .default_mode = mode};
    ASSERT_OK(zx_job_set_policy(job, ZX_JOB_POL_RELATIVE, ZX_JOB_POL_TIMER_SLACK, &slack, 1));
    EXPECT_EQ(await_return_code(start_in(job, ROLE_ARGV("time_out"))), 0);
  }
}

ROLE(bind_state) {
  zx_handle_t vmo;
  zx_process_exit(zx_restricted_bind_state(0, &vmo));
}

TEST(a_restricted_state_counts_as_a_new_vmo) {
  zx_handle_t job = job_with(ZX_POL_NEW_VMO, ZX_POL_ACTION_DENY);
  int64_t status = await_return_code(start_in(job, ROLE_ARGV("bind_state")));
  if (status == ZX_ERR_NOT_SUPPORTED) {
    SKIP("no Syscall User Dispatch");
  }
  EXPECT_EQ(status, ZX_ERR_ACCESS_DENIED);
}
