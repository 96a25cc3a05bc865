// Raw threads, and the threads that a program makes with libc.

#include <semaphore.h>

#include "support.h"

static regs_t seen;

// Records the registers that it starts with, and exits without using its stack.
void record_and_exit(void);
__asm__(
    ".pushsection .text\n"
    "record_and_exit:\n"
    "  lea seen(%rip), %r11\n"
    "  mov %rax, 0(%r11); mov %rbx, 8(%r11); mov %rsi, 32(%r11); mov %rdi, 40(%r11)\n"
    "  mov %rsp, 56(%r11); mov %r15, 120(%r11)\n"
    "  mov %fs:0, %rax; mov %rax, 144(%r11)\n"
    "  jmp *zx_thread_exit@GOTPCREL(%rip)\n"
    ".popsection\n");

static void require_bases(void) {
  uintptr_t zero = 0;
  if (zx_object_set_property(zx_thread_self(), ZX_PROP_REGISTER_GS, &zero, 8) != ZX_OK) {
    SKIP("the processor has no wrfsbase");
  }
}

TEST(a_segments_base_may_be_any_canonical_address) {
  require_bases();
  uintptr_t high = 0xffff800000001000, shown;
  ASSERT_OK(zx_object_set_property(zx_thread_self(), ZX_PROP_REGISTER_GS, &high, 8));
  ASSERT_OK(zx_object_get_property(zx_thread_self(), ZX_PROP_REGISTER_GS, &shown, 8));
  EXPECT_EQ(shown, high);
  EXPECT_STATUS(
      zx_object_set_property(new_thread(zx_process_self()), ZX_PROP_REGISTER_GS, &high, 8),
      ZX_ERR_ACCESS_DENIED);
}

TEST(a_raw_thread_starts_with_the_given_registers) {
  require_bases();
  uint64_t pointee = 77;
  zx_handle_t thread = new_thread(zx_process_self());
  EXPECT_EQ(thread_info(thread).state, ZX_THREAD_STATE_NEW);
  EXPECT_EQ(count_of(zx_process_self(), ZX_INFO_PROCESS_THREADS), 1);
  ASSERT_OK(
      zx_thread_start_regs(thread, (uintptr_t)record_and_exit, 24, 1, 2, (uintptr_t)&pointee, 3));
  await_signals(thread, ZX_THREAD_TERMINATED);
  regs_t expected = {.rdi = 1, .rsi = 2, .r15 = 3, .rsp = 24, .fs_base = 77};
  EXPECT_BYTES_EQ(&seen, &expected, sizeof(seen));
  EXPECT_EQ(signals_of(thread), ZX_THREAD_TERMINATED);
  EXPECT_STATUS(zx_thread_start(thread, 0, 0, 0, 0), ZX_ERR_BAD_STATE);
}

TEST(starting_checks_its_arguments) {
  zx_handle_t thread = new_thread(zx_process_self()), other;
  EXPECT_STATUS(zx_thread_start(thread, 1ul << 63, 0, 0, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_thread_start_regs(thread, 0, 0, 0, 0, 1ul << 60, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_thread_start(duplicate(thread, ZX_RIGHT_READ), 0, 0, 0, 0),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(zx_thread_create(zx_process_self(), "", 0, 1, &other), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_thread_create(thread, "", 0, 0, &other), ZX_ERR_WRONG_TYPE);
}

static void read_on_little_stack(uintptr_t channel, uintptr_t out) {
  zx_channel_read((zx_handle_t)channel, 0, (void*)out, NULL, 4, 0, (uint32_t*)out + 1,
                  (uint32_t*)out + 2);
  zx_thread_exit();
}

TEST(calls_fit_on_a_stack_of_128_bytes) {
  zx_handle_t near, far, thread = new_thread(zx_process_self());
  uint32_t words[3] = {0, 9, 9}, expected[3] = {42, 4, 0};
  ASSERT_OK(zx_channel_create(0, &near, &far));
  ASSERT_OK(zx_channel_write(near, 0, expected, 4, NULL, 0));
  ASSERT_OK(zx_thread_start(thread, (uintptr_t)read_on_little_stack, new_stack(128), far,
                            (uintptr_t)words));
  await_signals(thread, ZX_THREAD_TERMINATED);
  EXPECT_BYTES_EQ(words, expected, sizeof(words));
}

static void wake_and_exit(uintptr_t word, uintptr_t handle) {
  zx_futex_wake_handle_close_thread_exit((zx_futex_t*)word, 1, 5, (zx_handle_t)handle);
}

TEST(raw_threads_leave_nothing_behind) {
  zx_process_self();
  uint64_t before = arena_used();
  for (int i = 0; i < 50; i++) {
    zx_futex_t word = 0;
    zx_handle_t event = new_event(), thread = start_raw(wake_and_exit, (uintptr_t)&word, event);
    zx_futex_wait(&word, 0, ZX_HANDLE_INVALID, ZX_TIME_INFINITE);
    await_signals(thread, ZX_THREAD_TERMINATED);
    EXPECT_EQ(word, 5);
    EXPECT_FALSE(is_open(event));
    zx_handle_close(thread);
  }
  WAIT_UNTIL(arena_used() == before);
}

TEST(the_thread_pointer_can_be_changed_and_changed_back) {
  require_bases();
  zx_handle_t self = zx_thread_self();
  uint64_t block[8] = {1234}, own, shown, through_fs, through_gs, address = (uintptr_t)block;
  ASSERT_OK(zx_object_get_property(self, ZX_PROP_REGISTER_FS, &own, 8));
  EXPECT_EQ(own, (uintptr_t)__builtin_thread_pointer());
  zx_object_set_property(self, ZX_PROP_REGISTER_GS, &address, 8);
  zx_object_set_property(self, ZX_PROP_REGISTER_FS, &address, 8);
  __asm__ volatile("mov %%fs:0, %0; mov %%gs:0, %1" : "=r"(through_fs), "=r"(through_gs));
  zx_object_get_property(self, ZX_PROP_REGISTER_FS, &shown, 8);
  zx_status_t bad_pointer = zx_object_get_property(self, ZX_PROP_REGISTER_FS, BAD_POINTER, 8);
  zx_object_set_property(self, ZX_PROP_REGISTER_FS, &own, 8);
  EXPECT_EQ(through_fs, 1234);
  EXPECT_EQ(through_gs, 1234);
  EXPECT_EQ(shown, address);
  EXPECT_STATUS(bad_pointer, ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_object_set_property(self, ZX_PROP_REGISTER_FS, &(uint64_t){1ul << 60}, 8),
                ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(
      zx_object_get_property(new_thread(zx_process_self()), ZX_PROP_REGISTER_GS, &shown, 8),
      ZX_ERR_ACCESS_DENIED);
}

static int await_semaphore(void* semaphore) {
  while (sem_wait(semaphore) != 0) {
  }
  return 7;
}

TEST(threads_that_make_no_call_are_listed_named_and_terminated) {
  sem_t go;
  thrd_t threads[2];
  zx_handle_t handles[2];
  char name[ZX_MAX_NAME_LEN];
  sem_init(&go, 0, 0);
  // The first is made before the process has made any call.
  for (size_t i = 0; i < 2; i++) {
    ASSERT_EQ(thrd_create(&threads[i], await_semaphore, &go), thrd_success);
    EXPECT_EQ(count_of(zx_process_self(), ZX_INFO_PROCESS_THREADS), 2 + i);
    handles[i] = duplicate(thrd_get_zx_handle(threads[i]), ZX_RIGHT_SAME_RIGHTS);
    pthread_setname_np(threads[i], "quiet");
    ASSERT_OK(zx_object_get_property(handles[i], ZX_PROP_NAME, name, sizeof(name)));
    EXPECT_STREQ(name, "quiet");
  }
  test_wait_for_state(handles[1], ZX_THREAD_STATE_BLOCKED_FUTEX);
  zx_handle_close(suspend(handles[0]));
  sem_post(&go);
  sem_post(&go);
  for (int i = 0, result; i < 2; i++) {
    await_signals(handles[i], ZX_THREAD_TERMINATED);
    thrd_join(threads[i], &result);
    EXPECT_EQ(result, 7);
  }
  EXPECT_EQ(count_of(zx_process_self(), ZX_INFO_PROCESS_THREADS), 1);
}

static void burn(__UNUSED void* unused) {
  struct timespec used;
  do {
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  } while (used.tv_nsec < 5000000);
}

static zx_duration_t cpu_time(zx_handle_t task) {
  return GET_INFO(zx_info_task_runtime_t, task, ZX_INFO_TASK_RUNTIME).cpu_time;
}

TEST(runtime_is_counted_and_outlasts_its_task) {
  zx_handle_t idle = new_thread(zx_process_self());
  EXPECT_EQ(cpu_time(idle), 0);
  EXPECT_EQ(GET_INFO(zx_info_thread_stats_t, idle, ZX_INFO_THREAD_STATS).last_scheduled_cpu,
            ZX_INFO_INVALID_CPU);
  test_thread_t* thread = test_thread_start(burn, NULL);
  await_signals(thread->handle, ZX_THREAD_TERMINATED);
  EXPECT_GE(cpu_time(thread->handle), ZX_MSEC(5));
  test_thread_join(thread);
  burn(NULL);
  zx_info_thread_stats_t own =
      GET_INFO(zx_info_thread_stats_t, zx_thread_self(), ZX_INFO_THREAD_STATS);
  EXPECT_GE(own.total_runtime, ZX_MSEC(5));
  EXPECT_LT(own.last_scheduled_cpu, ZX_CPU_SET_MAX_CPUS);
  EXPECT_GE(cpu_time(zx_process_self()), ZX_MSEC(10));
  pid_t child = test_fork(burn, NULL);
  await_solitude();
  zx_duration_t ours = cpu_time(zx_process_self());
  EXPECT_GE(cpu_time(zx_job_default()), ours + ZX_MSEC(5));
  test_wait(child);
}

static int report_process(void* out) { return (int)(*(zx_handle_t*)out = thrd_get_zx_process()); }

TEST(new_threads_inherit_the_handles_that_made_them) {
  zx_handle_t alias = duplicate(zx_process_self(), ZX_RIGHT_SAME_RIGHTS), inherited;
  thrd_t thread;
  EXPECT_EQ(thrd_set_zx_process(alias), zx_process_self());
  ASSERT_EQ(thrd_create(&thread, report_process, &inherited), thrd_success);
  thrd_join(thread, NULL);
  EXPECT_EQ(inherited, alias);
  zx_handle_close(alias);
  EXPECT_EQ(thrd_create(&thread, report_process, &inherited), thrd_error);
}

static void exit_main_thread(__UNUSED void* unused) {
  // This starts the library's own threads, which must not keep the process alive.
  new_event();
  test_thread_start(burn, NULL);
  pthread_exit(NULL);
}

TEST(a_process_ends_with_its_last_thread) {
  new_event();
  EXPECT_EQ(test_wait(test_fork(exit_main_thread, NULL)), 0);
}
