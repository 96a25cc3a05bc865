// Restricted mode.

#include <zircon/syscalls-next.h>

#include "support.h"

// Enters restricted mode, and returns the reason for leaving it or the error.
int64_t run(void);
extern const char add_and_call[], after_call[], load_null[], count_up[], pass_xmm[];
__asm__(
    ".pushsection .text\n"
    "run: push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15; push %rax\n"
    "  mov $5, %eax; movq %rax, %xmm1\n"
    "  xor %edi, %edi; lea 1f(%rip), %rsi; mov %rsp, %rdx\n"
    "  call *zx_restricted_enter@GOTPCREL(%rip)\n"
    "  movslq %eax, %rsi; mov %rsp, %rdi\n"
    "1: mov %rdi, %rsp; mov %rsi, %rax; movq %xmm2, xmm2_after(%rip)\n"
    "  pop %rcx; pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret\n"

    "add_and_call: add %fs:0, %rbx; add %gs:0, %r15; mov $60, %eax; stc; syscall\n"
    "after_call: jmp add_and_call\n"
    "load_null: mov 8, %rax\n"
    "count_up: incq (%rdi); jmp count_up\n"
    "pass_xmm: paddq %xmm1, %xmm1; movq %xmm1, %xmm2; syscall\n"
    ".popsection\n");

uint64_t xmm2_after;

static zx_restricted_exception_t* bind(zx_exception_report_t* report) {
  zx_handle_t vmo;
  zx_vaddr_t address;
  zx_status_t status = zx_restricted_bind_state(0, &vmo, report);
  if (status == ZX_ERR_NOT_SUPPORTED) {
    SKIP("no Syscall User Dispatch");
  }
  ASSERT_OK(status);
  ASSERT_OK(zx_vmar_map(zx_vmar_root_self(), ZX_VM_PERM_READ | ZX_VM_PERM_WRITE, 0, vmo, 0, 4096,
                        &address));
  zx_handle_close(vmo);
  return (zx_restricted_exception_t*)address;
}

static void check_calls(void) {
  uint64_t one = 1, ten = 10;
  zx_restricted_state_t* state = &bind(NULL)->state;
  *state = (zx_restricted_state_t){.ip = (uintptr_t)add_and_call,
                                   .r9 = 9,
                                   .rsp = 3,
                                   .fs_base = (uintptr_t)&one,
                                   .gs_base = (uintptr_t)&ten};
  for (uint64_t round = 1; round <= 3; round++) {
    ASSERT_EQ(run(), ZX_RESTRICTED_REASON_SYSCALL);
    EXPECT_EQ(state->ip, (uintptr_t)after_call);
    EXPECT_EQ(state->rax, 60);
    EXPECT_EQ(state->rbx, round);
    EXPECT_EQ(state->r15, 10 * round);
    EXPECT_EQ(state->r9, 9);
    EXPECT_EQ(state->rsp, 3);
    EXPECT_EQ(state->flags & 1, 1);
    EXPECT_EQ(state->fs_base, (uintptr_t)&one);
  }
  state->ip = (uintptr_t)pass_xmm;
  ASSERT_EQ(run(), ZX_RESTRICTED_REASON_SYSCALL);
  EXPECT_EQ(xmm2_after, 10);
}

TEST(a_system_call_comes_back_with_the_state_saved) { check_calls(); }

static void check_calls_and_exit(__UNUSED uintptr_t first, __UNUSED uintptr_t second) {
  check_calls();
  zx_thread_exit();
}

TEST(a_raw_thread_can_be_a_supervisor) {
  await_signals(start_raw(check_calls_and_exit, 0, 0), ZX_THREAD_TERMINATED);
}

TEST(a_fault_comes_back_with_its_report) {
  zx_exception_report_t report;
  zx_exception_report_t* places[] = {NULL, &report, BAD_POINTER};
  // The process's own channel does not see it.
  listen_to(zx_process_self(), 0);
  for (int i = 0; i < 3; i++) {
    zx_restricted_exception_t* saved = bind(places[i]);
    saved->state.ip = (uintptr_t)load_null;
    ASSERT_EQ(run(), i < 2 ? ZX_RESTRICTED_REASON_EXCEPTION : ZX_RESTRICTED_REASON_EXCEPTION_LOST);
    EXPECT_EQ(saved->state.ip, (uintptr_t)load_null);
    zx_exception_report_t* found = i == 0 ? &saved->exception : &report;
    EXPECT_EQ(found->header.type, ZX_EXCP_FATAL_PAGE_FAULT);
    EXPECT_EQ(found->context.arch.u.x86_64.cr2, 8);
  }
}

TEST(bad_state_is_refused) {
  EXPECT_EQ(run(), ZX_ERR_BAD_STATE);
  zx_restricted_state_t* state = &bind(NULL)->state;
  zx_restricted_state_t bad[] = {{.ip = ~0ul}, {.flags = 3 << 12}, {.fs_base = 1ul << 60}};
  for (int i = 0; i < 3; i++) {
    *state = bad[i];
    EXPECT_EQ(run(), ZX_ERR_BAD_STATE);
  }
  EXPECT_STATUS(zx_restricted_enter(0, ~0ul, 0), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_restricted_enter(1, 4096, 0), ZX_ERR_INVALID_ARGS);
  *state = (zx_restricted_state_t){.ip = (uintptr_t)pass_xmm};
  ASSERT_OK(zx_restricted_kick(zx_thread_self(), 0));
  ASSERT_OK(zx_restricted_kick(zx_thread_self(), 0));
  EXPECT_EQ(run(), ZX_RESTRICTED_REASON_KICK);
  EXPECT_EQ(run(), ZX_RESTRICTED_REASON_SYSCALL);
  ASSERT_OK(zx_restricted_unbind_state(0));
  EXPECT_EQ(run(), ZX_ERR_BAD_STATE);
}

enum { kKicks = 60 };
static atomic_long counter;
static zx_futex_t kicks_seen;

static void supervise(__UNUSED void* unused) {
  bind(NULL)->state =
      (zx_restricted_state_t){.ip = (uintptr_t)count_up, .rdi = (uintptr_t)&counter};
  for (int i = 0; i < kKicks; i++) {
    ASSERT_EQ(run(), ZX_RESTRICTED_REASON_KICK);
    atomic_fetch_add((atomic_int*)&kicks_seen, 1);
    zx_futex_wake(&kicks_seen, 1);
  }
}

TEST(restricted_code_can_be_suspended_and_no_kick_is_lost) {
  bind(NULL);
  test_thread_t* thread = test_thread_start(supervise, NULL);
  WAIT_UNTIL(counter > 0);
  zx_handle_t token = suspend(thread->handle);
  EXPECT_LT(read_regs(thread->handle).rip - (uintptr_t)count_up, 5);
  counter = 0;
  zx_handle_close(token);
  WAIT_UNTIL(counter > 0);
  for (int i = 0; i < kKicks; i++) {
    ASSERT_OK(zx_restricted_kick(thread->handle, 0));
    while (zx_futex_wait(&kicks_seen, i, ZX_HANDLE_INVALID, ZX_TIME_INFINITE) == ZX_OK) {
    }
  }
  test_thread_join(thread);
}

static zx_status_t take_snapshot(zx_handle_t vmo) {
  zx_handle_t child;
  zx_status_t status = zx_vmo_create_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, 4096, &child);
  return status == ZX_OK ? zx_handle_close(child) : status;
}

static void bind_and_end(void* vmo) { ASSERT_OK(zx_restricted_bind_state(0, vmo)); }

TEST(the_state_stays_in_its_page_for_as_long_as_it_is_bound) {
  zx_handle_t first, second, orphan;
  bind(NULL);
  ASSERT_OK(zx_restricted_bind_state(0, &first));
  EXPECT_EQ(basic_info(first).rights, ZX_DEFAULT_VMO_RIGHTS);
  EXPECT_STATUS(zx_vmo_set_size(first, 0), ZX_ERR_UNAVAILABLE);
  EXPECT_STATUS(take_snapshot(first), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_vmo_op_range(first, ZX_VMO_OP_DECOMMIT, 0, 4096, NULL, 0), ZX_ERR_BAD_STATE);
  EXPECT_STATUS(zx_vmo_set_cache_policy(first, ZX_CACHE_POLICY_UNCACHED), ZX_ERR_BAD_STATE);
  zx_restricted_state_t state = {.ip = (uintptr_t)after_call - 2, .r8 = 8};
  ASSERT_OK(zx_vmo_write(first, &state, 0, sizeof(state)));
  ASSERT_EQ(run(), ZX_RESTRICTED_REASON_SYSCALL);
  ASSERT_OK(zx_vmo_read(first, &state, 0, sizeof(state)));
  EXPECT_TRUE(state.ip == (uintptr_t)after_call && state.r8 == 8);

  ASSERT_OK(zx_restricted_bind_state(0, &second));
  EXPECT_OK(take_snapshot(first));
  EXPECT_STATUS(take_snapshot(second), ZX_ERR_BAD_STATE);
  ASSERT_OK(zx_restricted_unbind_state(0));
  EXPECT_OK(take_snapshot(second));
  test_thread_join(test_thread_start(bind_and_end, &orphan));
  EXPECT_OK(take_snapshot(orphan));
}

TEST(a_binding_alone_keeps_its_vmo_and_a_bad_one_can_be_undone) {
  zx_handle_t vmo;
  bind(NULL);
  ASSERT_OK(zx_restricted_unbind_state(0));
  uint64_t before = arena_used();
  EXPECT_STATUS(zx_restricted_bind_state(1, &vmo), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_restricted_bind_state(0, NULL), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_restricted_bind_state(0, BAD_POINTER), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(zx_restricted_bind_state(0, &vmo));
  zx_handle_close(vmo);
  EXPECT_GT(arena_used(), before);
  ASSERT_OK(zx_restricted_unbind_state(0));
  EXPECT_EQ(arena_used(), before);
}
