// Exception channels, and what becomes of an exception that nobody handles.

#include <lib/fdio/spawn.h>
#include <setjmp.h>

#include "support.h"

static void trap(__UNUSED void* unused) { __builtin_trap(); }
static void breakpoint(__UNUSED void* unused) { __asm__ volatile("int3"); }
static void store(__UNUSED void* unused) { *(volatile int*)BAD_POINTER = 1; }
static void call_abort(__UNUSED void* unused) { abort(); }
static void divide(void* zero) { __asm__ volatile("div %0" : : "c"(zero) : "rax", "rdx"); }

static void overflow(void* depth) {
  void (*volatile again)(void*) = overflow;
  char room[1024];
  again(depth ? room : depth);
}

static void overfill_port(__UNUSED void* unused) {
  zx_handle_t port;
  zx_port_create(0, &port);
  for (;;) {
    zx_port_queue(port, &(zx_port_packet_t){0});
  }
}

static void exit_thread(void) { thrd_exit(0); }

TEST(each_kind_of_death_arrives_and_can_be_sent_to_thrd_exit) {
  struct {
    void (*body)(void*);
    zx_excp_type_t type;
  } cases[] = {
      {trap, ZX_EXCP_UNDEFINED_INSTRUCTION},       {breakpoint, ZX_EXCP_SW_BREAKPOINT},
      {store, ZX_EXCP_FATAL_PAGE_FAULT},           {divide, ZX_EXCP_GENERAL},
      {call_abort, ZX_EXCP_UNDEFINED_INSTRUCTION}, {overfill_port, ZX_EXCP_POLICY_ERROR},
      {call_abort, ZX_EXCP_UNDEFINED_INSTRUCTION},
  };
  zx_handle_t channel = listen_to(zx_process_self(), 0);
  for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
    test_thread_t* thread = test_thread_start(cases[i].body, NULL);
    zx_handle_t exception = next_exception(channel, cases[i].type);
    zx_exception_report_t report = report_of(thread->handle);
    EXPECT_EQ(report.header.type, cases[i].type);
    EXPECT_EQ(report.context.arch.u.x86_64.cr2,
              cases[i].body == store ? (uintptr_t)BAD_POINTER : 0);
    if (cases[i].body == overfill_port) {
      EXPECT_EQ(report.context.synth_code, ZX_EXCP_POLICY_CODE_PORT_TOO_MANY_PACKETS);
    }
    redirect(thread->handle, (uintptr_t)exit_thread);
    answer(exception, ZX_EXCEPTION_STATE_HANDLED);
    test_thread_join(thread);
  }
}

TEST(a_thread_out_of_stack_can_be_made_to_exit) {
  zx_handle_t channel = listen_to(zx_process_self(), 0), raw = new_thread(zx_process_self());
  test_thread_t* thread = test_thread_start(overflow, NULL);
  answer(next_exception(channel, ZX_EXCP_FATAL_PAGE_FAULT), ZX_EXCEPTION_STATE_THREAD_EXIT);
  test_thread_join(thread);
  ASSERT_OK(zx_thread_start(raw, (uintptr_t)overflow, new_stack(128), 0, 0));
  zx_handle_t exception = next_exception(channel, ZX_EXCP_FATAL_PAGE_FAULT);
  redirect(raw, (uintptr_t)zx_thread_exit);
  answer(exception, ZX_EXCEPTION_STATE_HANDLED);
  await_signals(raw, ZX_THREAD_TERMINATED);
}

static void break_and_exit(__UNUSED uintptr_t first, __UNUSED uintptr_t second) {
  __asm__ volatile("int3; nop; nop");
  zx_thread_exit();
}

TEST(handlers_take_turns_in_zircons_order) {
  zx_handle_t thread = new_thread(zx_process_self()), other;
  zx_handle_t debugger = listen_to(zx_process_self(), ZX_EXCEPTION_CHANNEL_DEBUGGER);
  zx_handle_t order[] = {debugger, listen_to(thread, 0), listen_to(zx_process_self(), 0), debugger,
                         listen_to(zx_job_default(), 0)};
  uint32_t types[] = {ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER, ZX_EXCEPTION_CHANNEL_TYPE_THREAD,
                      ZX_EXCEPTION_CHANNEL_TYPE_PROCESS, ZX_EXCEPTION_CHANNEL_TYPE_DEBUGGER,
                      ZX_EXCEPTION_CHANNEL_TYPE_JOB};
  uint32_t second = ZX_EXCEPTION_STRATEGY_SECOND_CHANCE;
  EXPECT_STATUS(zx_task_create_exception_channel(thread, 0, &other), ZX_ERR_ALREADY_BOUND);
  ASSERT_OK(zx_thread_start(thread, (uintptr_t)break_and_exit, new_stack(16384), 0, 0));
  zx_handle_t exception = next_exception(debugger, ZX_EXCP_THREAD_STARTING);
  EXPECT_EQ(read_regs(thread).rip, (uintptr_t)break_and_exit);
  zx_handle_close(exception);
  for (int i = 0; i < 5; i++) {
    exception = next_exception(order[i], ZX_EXCP_SW_BREAKPOINT);
    EXPECT_EQ(thread_info(thread).state, ZX_THREAD_STATE_BLOCKED_EXCEPTION);
    EXPECT_EQ(thread_info(thread).wait_exception_channel_type, types[i]);
    EXPECT_STATUS(zx_exception_get_process(exception, &other),
                  i == 1 ? ZX_ERR_ACCESS_DENIED : ZX_OK);
    EXPECT_STATUS(zx_object_set_property(exception, ZX_PROP_EXCEPTION_STRATEGY, &second, 4),
                  order[i] == debugger ? ZX_OK : ZX_ERR_BAD_STATE);
    answer(exception, i == 4 ? ZX_EXCEPTION_STATE_HANDLED : ZX_EXCEPTION_STATE_TRY_NEXT);
  }
  exception = next_exception(debugger, ZX_EXCP_THREAD_EXITING);
  EXPECT_EQ(thread_info(thread).state, ZX_THREAD_STATE_DYING);
  zx_handle_close(exception);
  await_signals(thread, ZX_THREAD_TERMINATED);
  EXPECT_TRUE(signals_of(order[1]) & ZX_CHANNEL_PEER_CLOSED);
  EXPECT_STATUS(zx_task_create_exception_channel(thread, 0, &other), ZX_ERR_BAD_STATE);
}

TEST(a_single_step_is_one_instruction) {
  zx_handle_t channel = listen_to(zx_process_self(), 0), thread = start_raw(break_and_exit, 0, 0);
  zx_handle_t exception = next_exception(channel, ZX_EXCP_SW_BREAKPOINT);
  uint64_t pc = read_regs(thread).rip;
  ASSERT_OK(zx_thread_write_state(thread, ZX_THREAD_STATE_SINGLE_STEP, &(uint32_t){1}, 4));
  answer(exception, ZX_EXCEPTION_STATE_HANDLED);
  exception = next_exception(channel, ZX_EXCP_HW_BREAKPOINT);
  EXPECT_EQ(read_regs(thread).rip, pc + 1);
  ASSERT_OK(zx_thread_write_state(thread, ZX_THREAD_STATE_SINGLE_STEP, &(uint32_t){0}, 4));
  answer(exception, ZX_EXCEPTION_STATE_HANDLED);
  await_signals(thread, ZX_THREAD_TERMINATED);
}

static void take_exception_and_die(void* channel) {
  next_exception(*(zx_handle_t*)channel, ZX_EXCP_SW_BREAKPOINT);
  raise(SIGKILL);
}

TEST(a_dead_handler_passes_its_exception_on) {
  zx_handle_t first = listen_to(zx_process_self(), 0);
  pid_t handler = test_fork(take_exception_and_die, &first);
  zx_handle_t second = listen_to(zx_job_default(), 0), thread = start_raw(break_and_exit, 0, 0);
  answer(next_exception(second, ZX_EXCP_SW_BREAKPOINT), ZX_EXCEPTION_STATE_HANDLED);
  await_signals(thread, ZX_THREAD_TERMINATED);
  EXPECT_EQ(test_wait(handler), -SIGKILL);
}

static sigjmp_buf recovery;
static void recover(int signal) { siglongjmp(recovery, signal); }

static void trap_and_recover(void* caught) {
  static char small[8192];
  sigaltstack(&(stack_t){.ss_sp = small, .ss_size = sizeof(small)}, NULL);
  int signal = sigsetjmp(recovery, 1);
  if (signal == 0) {
    __builtin_trap();
  }
  *(int*)caught = signal;
  sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
}

TEST(the_programs_handler_comes_after_the_channels) {
  int caught = 0;
  zx_handle_t channel = listen_to(zx_process_self(), 0);
  signal(SIGILL, recover);
  test_thread_t* thread = test_thread_start(trap_and_recover, &caught);
  zx_handle_t exception = next_exception(channel, ZX_EXCP_UNDEFINED_INSTRUCTION);
  EXPECT_EQ(caught, 0);
  zx_handle_close(exception);
  test_thread_join(thread);
  EXPECT_EQ(caught, SIGILL);
}

static int report_pipe[2];

static void crash_into_pipe(__UNUSED void* unused) {
  dup2(report_pipe[1], STDERR_FILENO);
  zx_object_set_property(zx_thread_self(), ZX_PROP_NAME, "doomed", 6);
  store(NULL);
}

TEST(an_unhandled_exception_is_reported_and_ends_the_process) {
  char text[4096] = "";
  zx_handle_t channel = listen_to(zx_job_default(), 0), process;
  ASSERT_EQ(pipe(report_pipe), 0);
  pid_t child = test_fork(crash_into_pipe, NULL);
  zx_handle_t exception = next_exception(channel, ZX_EXCP_FATAL_PAGE_FAULT);
  ASSERT_OK(zx_exception_get_process(exception, &process));
  zx_handle_close(exception);
  EXPECT_EQ(test_wait(child), -SIGSEGV);
  EXPECT_EQ(await_return_code(process), ZX_TASK_RETCODE_EXCEPTION_KILL);
  ASSERT_GT(read(report_pipe[0], text, sizeof(text) - 1), 0);
  EXPECT_NONNULL(strstr(text, "fatal page fault at 0x40\n  in thread \"doomed\""));
  EXPECT_NONNULL(strstr(text, "#2 "));
}

ROLE(crash_before_any_call) { trap(NULL); }

ROLE(raise) {
  zx_exception_context_t context = {.synth_code = ZX_EXCP_USER_CODE_USER1, .synth_data = 5};
  EXPECT_STATUS(zx_thread_raise_exception(0, ZX_EXCP_USER, &context), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_thread_raise_exception(ZX_EXCEPTION_TARGET_JOB_DEBUGGER, ZX_EXCP_USER, &context));
}

static zx_handle_t spawn_in(zx_handle_t job, const char* role) {
  zx_handle_t process;
  ASSERT_OK(fdio_spawn(job, FDIO_SPAWN_CLONE_ALL, test_program(), ROLE_ARGV(role), &process));
  return process;
}

TEST(every_job_debugger_hears_of_starts_and_user_exceptions) {
  zx_handle_t job;
  ASSERT_OK(zx_job_create(zx_job_default(), 0, &job));
  zx_handle_t debuggers[] = {listen_to(job, ZX_EXCEPTION_CHANNEL_DEBUGGER),
                             listen_to(job, ZX_EXCEPTION_CHANNEL_DEBUGGER),
                             listen_to(zx_job_default(), ZX_EXCEPTION_CHANNEL_DEBUGGER)};
  EXPECT_TRUE(GET_INFO(zx_info_job_t, job, ZX_INFO_JOB).debugger_attached);
  zx_handle_t process = spawn_in(job, "raise");
  for (int i = 0; i < 3; i++) {
    answer(next_exception(debuggers[i], ZX_EXCP_PROCESS_STARTING), ZX_EXCEPTION_STATE_HANDLED);
  }
  for (int i = 0; i < 3; i++) {
    zx_handle_t exception = next_exception(debuggers[i], ZX_EXCP_USER);
    EXPECT_EQ(report_of(thread_of(exception)).context.synth_data, 5);
    zx_handle_close(exception);
  }
  EXPECT_EQ(await_return_code(process), 0);
}

TEST(a_kill_ends_the_exception_of_a_program_that_never_made_a_call) {
  zx_handle_t channel = listen_to(zx_job_default(), 0);
  zx_handle_t process = spawn_in(zx_job_default(), "crash_before_any_call");
  zx_handle_t exception = next_exception(channel, ZX_EXCP_UNDEFINED_INSTRUCTION);
  zx_handle_t debugger = listen_to(process, ZX_EXCEPTION_CHANNEL_DEBUGGER);
  ASSERT_OK(zx_task_kill(process));
  EXPECT_EQ(await_return_code(process), ZX_TASK_RETCODE_SYSCALL_KILL);
  EXPECT_EQ(thread_info(thread_of(exception)).state, ZX_THREAD_STATE_DEAD);
  answer(exception, ZX_EXCEPTION_STATE_HANDLED);
  next_exception(debugger, ZX_EXCP_THREAD_EXITING);
  EXPECT_TRUE(signals_of(debugger) & ZX_CHANNEL_PEER_CLOSED);
}
