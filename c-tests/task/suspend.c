// Suspend tokens, and the registers of a suspended thread.

#include "support.h"

static void count_up(void* counter) {
  while (atomic_fetch_add((atomic_long*)counter, 1) >= 0) {
  }
}

static void expect_stop_and_go(zx_handle_t task, zx_handle_t thread, atomic_long* counter) {
  zx_handle_t tokens[2];
  WAIT_UNTIL(*counter > 0);
  ASSERT_OK(zx_task_suspend(task, &tokens[0]));
  tokens[1] = suspend(thread);
  EXPECT_EQ(signals_of(thread), ZX_THREAD_SUSPENDED);
  *counter = 0;
  zx_handle_close(tokens[1]);
  EXPECT_STATUS(zx_object_wait_one(thread, ZX_THREAD_RUNNING, zx_deadline_after(ZX_MSEC(10)), NULL),
                ZX_ERR_TIMED_OUT);
  EXPECT_EQ(*counter, 0);
  EXPECT_EQ(thread_info(thread).state, ZX_THREAD_STATE_SUSPENDED);
  zx_handle_close(tokens[0]);
  WAIT_UNTIL(*counter > 0);
  *counter = -1000;
  await_signals(thread, ZX_THREAD_TERMINATED);
  EXPECT_STATUS(zx_task_suspend(thread, &tokens[0]), ZX_ERR_BAD_STATE);
}

TEST(a_thread_stays_still_until_the_last_token_closes) {
  atomic_long counter = 0;
  zx_handle_t thread = test_thread_start(count_up, &counter)->handle, token;
  expect_stop_and_go(thread, thread, &counter);
  EXPECT_STATUS(zx_task_suspend(zx_thread_self(), &token), ZX_ERR_NOT_SUPPORTED);
  EXPECT_STATUS(zx_task_suspend(zx_process_self(), &token), ZX_ERR_NOT_SUPPORTED);
  EXPECT_STATUS(zx_task_suspend(zx_job_default(), &token), ZX_ERR_WRONG_TYPE);
}

static void call_and_count_up(void* counter) {
  new_event();
  count_up(counter);
}

TEST(another_process_is_suspended_whether_or_not_it_has_made_a_call) {
  void (*bodies[])(void*) = {count_up, call_and_count_up};
  zx_handle_t job = zx_job_default();
  for (int i = 0; i < 2; i++) {
    atomic_long* counter = shared_memory(sizeof(*counter));
    pid_t child = test_fork(bodies[i], counter);
    zx_handle_t process = newest(job, ZX_INFO_JOB_PROCESSES);
    expect_stop_and_go(process, newest(process, ZX_INFO_PROCESS_THREADS), counter);
    EXPECT_EQ(test_wait(child), 0);
  }
}

static zx_handle_t port;

static void receive(void* key) {
  sigset_t all;
  zx_port_packet_t packet;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, NULL);
  ASSERT_OK(zx_port_wait(port, ZX_TIME_INFINITE, &packet));
  *(uint64_t*)key = packet.key;
}

TEST(a_suspended_receiver_leaves_packets_to_others_and_then_waits_again) {
  uint64_t key = 0;
  zx_port_packet_t packet = {.key = 1};
  ASSERT_OK(zx_port_create(0, &port));
  test_thread_t* thread = test_thread_start(receive, &key);
  test_wait_for_state(thread->handle, ZX_THREAD_STATE_BLOCKED_PORT);
  zx_handle_t token = suspend(thread->handle);
  ASSERT_OK(zx_port_queue(port, &packet));
  ASSERT_OK(zx_port_wait(port, 0, &packet));
  zx_handle_close(token);
  test_wait_for_state(thread->handle, ZX_THREAD_STATE_BLOCKED_PORT);
  ASSERT_OK(zx_port_queue(port, &(zx_port_packet_t){.key = 2}));
  test_thread_join(thread);
  EXPECT_EQ(key, 2);
}

static void call(void* channel) {
  uint32_t words[2] = {0, 1}, bytes, handles;
  zx_channel_call_args_t args = {
      .wr_bytes = words, .wr_num_bytes = 8, .rd_bytes = words, .rd_num_bytes = 8};
  ASSERT_OK(zx_channel_call(*(zx_handle_t*)channel, 0, ZX_TIME_INFINITE, &args, &bytes, &handles));
  EXPECT_EQ(words[1], 2);
}

TEST(a_suspended_call_is_sent_once_and_keeps_its_reply) {
  zx_handle_t client, server;
  uint32_t words[2];
  ASSERT_OK(zx_channel_create(0, &client, &server));
  test_thread_t* thread = test_thread_start(call, &client);
  test_wait_for_state(thread->handle, ZX_THREAD_STATE_BLOCKED_CHANNEL);
  zx_handle_t token = suspend(thread->handle);
  ASSERT_OK(zx_channel_read(server, 0, words, NULL, 8, 0, NULL, NULL));
  words[1] = 2;
  ASSERT_OK(zx_channel_write(server, 0, words, 8, NULL, 0));
  zx_handle_close(token);
  test_thread_join(thread);
  EXPECT_FALSE(signals_of(server) & ZX_CHANNEL_READABLE);
}

static void read_byte(void* vmo) { ASSERT_OK(zx_vmo_read(*(zx_handle_t*)vmo, &(char){0}, 0, 1)); }

TEST(a_page_is_asked_for_again_on_resuming) {
  zx_handle_t pager, vmo, pages;
  zx_port_packet_t packet;
  ASSERT_OK(zx_port_create(0, &port));
  ASSERT_OK(zx_pager_create(0, &pager));
  ASSERT_OK(zx_pager_create_vmo(pager, 0, port, 0, 4096, &vmo));
  test_thread_t* thread = test_thread_start(read_byte, &vmo);
  ASSERT_OK(zx_port_wait(port, ZX_TIME_INFINITE, &packet));
  zx_handle_close(suspend(thread->handle));
  ASSERT_OK(zx_port_wait(port, ZX_TIME_INFINITE, &packet));
  EXPECT_EQ(packet.page_request.command, ZX_PAGER_VMO_READ);
  test_wait_for_state(thread->handle, ZX_THREAD_STATE_BLOCKED_PAGER);
  ASSERT_OK(zx_vmo_create(4096, 0, &pages));
  ASSERT_OK(zx_pager_supply_pages(pager, vmo, 0, 4096, pages, 0));
  test_thread_join(thread);
}

// Spins until rbx is not zero, then stores it and xmm3 at rdi.
void spin_on_rbx(uintptr_t, uintptr_t);
__asm__(
    ".pushsection .text\n"
    "spin_on_rbx: test %rbx, %rbx; jz spin_on_rbx\n"
    "  mov %rbx, (%rdi); movups %xmm3, 8(%rdi)\n"
    "  jmp *zx_thread_exit@GOTPCREL(%rip)\n"
    ".popsection\n");

TEST(registers_are_read_and_written_from_the_first_instruction) {
  uint64_t out[3];
  zx_thread_state_vector_regs_t vector;
  zx_handle_t thread = new_thread(zx_process_self()), token;
  ASSERT_OK(zx_task_suspend(thread, &token));
  EXPECT_STATUS(zx_thread_read_state(thread, ZX_THREAD_STATE_VECTOR_REGS, &vector, sizeof(vector)),
                ZX_ERR_BAD_STATE);
  ASSERT_OK(zx_thread_start(thread, (uintptr_t)spin_on_rbx, 0, (uintptr_t)out, 0));
  await_signals(thread, ZX_THREAD_SUSPENDED);
  regs_t regs = read_regs(thread);
  EXPECT_EQ(regs.rip, (uintptr_t)spin_on_rbx);
  EXPECT_EQ(regs.rdi, (uintptr_t)out);
  regs.rbx = 11;
  write_regs(thread, regs);
  regs.rip = ~0ul;
  EXPECT_STATUS(zx_thread_write_state(thread, ZX_THREAD_STATE_GENERAL_REGS, &regs, sizeof(regs)),
                ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_thread_read_state(thread, ZX_THREAD_STATE_GENERAL_REGS, &regs, 8),
                ZX_ERR_BUFFER_TOO_SMALL);
  ASSERT_OK(zx_thread_read_state(thread, ZX_THREAD_STATE_VECTOR_REGS, &vector, sizeof(vector)));
  EXPECT_EQ(vector.mxcsr, 0x1f80);
  vector.zmm[3].v[0] = 22;
  vector.zmm[3].v[1] = 33;
  ASSERT_OK(zx_thread_write_state(thread, ZX_THREAD_STATE_VECTOR_REGS, &vector, sizeof(vector)));
  zx_handle_close(token);
  await_signals(thread, ZX_THREAD_TERMINATED);
  EXPECT_BYTES_EQ(out, ((uint64_t[]){11, 22, 33}), sizeof(out));
}

static void wait_for_event(uintptr_t event, uintptr_t status) {
  *(zx_status_t*)status =
      zx_object_wait_one((zx_handle_t)event, ZX_EVENT_SIGNALED, ZX_TIME_INFINITE, NULL);
  zx_thread_exit();
}

TEST(a_raw_threads_call_shows_its_arguments_and_can_be_given_a_result) {
  zx_status_t status = ZX_OK;
  zx_handle_t event = new_event(), thread = start_raw(wait_for_event, event, (uintptr_t)&status);
  test_wait_for_state(thread, ZX_THREAD_STATE_BLOCKED_WAIT_ONE);
  zx_handle_t token = suspend(thread);
  regs_t regs = read_regs(thread);
  EXPECT_EQ((zx_handle_t)regs.rdi, event);
  EXPECT_EQ(regs.rdx, (uint64_t)ZX_TIME_INFINITE);
  regs.rax = (uint64_t)ZX_ERR_STOP;
  write_regs(thread, regs);
  zx_handle_close(token);
  await_signals(thread, ZX_THREAD_TERMINATED);
  EXPECT_STATUS(status, ZX_ERR_STOP);
}

static atomic_int urgent_signals;
static void on_urgent(__UNUSED int signal) { urgent_signals++; }

TEST(the_program_gets_its_own_urgent_signals_and_no_others) {
  atomic_long counter = 0;
  signal(SIGURG, on_urgent);
  zx_handle_t thread = test_thread_start(count_up, &counter)->handle;
  expect_stop_and_go(thread, thread, &counter);
  raise(SIGURG);
  EXPECT_EQ(urgent_signals, 1);
}

static zx_handle_t contested;

// Works on objects that the other processes use too, and on the heap.
static void churn(void) {
  zx_handle_t near, far, copy = duplicate(contested, ZX_RIGHT_SAME_RIGHTS);
  zx_port_packet_t packet;
  ASSERT_OK(zx_channel_create(0, &near, &far));
  ASSERT_OK(zx_object_wait_async(copy, port, 0, ZX_EVENT_SIGNALED, 0));
  ASSERT_OK(zx_object_signal(copy, 0, ZX_EVENT_SIGNALED));
  ASSERT_OK(zx_object_signal(copy, ZX_EVENT_SIGNALED, 0));
  ASSERT_OK(zx_channel_write(near, 0, "x", 1, &copy, 1));
  while (zx_port_wait(port, 0, &packet) == ZX_OK) {
  }
  ASSERT_OK(zx_handle_close_many((zx_handle_t[]){near, far}, 2));
  free(malloc(5000));
}

static void churn_for_ever(void* rounds) {
  for (;; ++*(atomic_long*)rounds) {
    churn();
  }
}

static void churn_twice(void* rounds) {
  test_thread_start(churn_for_ever, rounds);
  churn_for_ever(rounds);
}

TEST(suspending_and_killing_at_random_instants_stalls_nobody) {
  atomic_long* rounds = shared_memory(sizeof(*rounds));
  zx_handle_t job = zx_job_default();
  contested = new_event();
  ASSERT_OK(zx_port_create(0, &port));
  uint64_t before = arena_used();
  srand(1);
  for (int victim = 0; victim < 12; victim++) {
    pid_t child = test_fork(churn_twice, rounds);
    zx_handle_t process = newest(job, ZX_INFO_JOB_PROCESSES), token = ZX_HANDLE_INVALID;
    zx_handle_t thread = newest(process, ZX_INFO_PROCESS_THREADS);
    for (int stop = 0; stop < 12; stop++) {
      zx_handle_close(token);
      await_signals(thread, ZX_THREAD_RUNNING);
      zx_nanosleep(zx_deadline_after(rand() % ZX_USEC(200)));
      ASSERT_OK(zx_task_suspend(process, &token));
      await_signals(thread, ZX_THREAD_SUSPENDED);
      churn();
    }
    // Half of them die suspended.
    if (victim % 2) {
      zx_handle_close(token);
    }
    ASSERT_OK(zx_task_kill(process));
    EXPECT_EQ(await_return_code(process), ZX_TASK_RETCODE_SYSCALL_KILL);
    EXPECT_EQ(test_wait(child), -SIGKILL);
    zx_handle_close_many((zx_handle_t[]){process, thread, token}, victim % 2 ? 2 : 3);
  }
  EXPECT_GT(*rounds, 0);
  churn();
  WAIT_UNTIL(arena_used() == before);
}
