// Raw processes, the vDSO, and reaching into another process's memory.

#include <dlfcn.h>
#include <elf.h>
#include <lib/fdio/spawn.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "support.h"

// Programs for a raw process. Each gets a handle in rdi and an address in rsi.
extern const char programs[], spin[], signal_and_exit[], load_and_trap[], call_linux[];
__asm__(
    ".pushsection .text\n"
    "programs:\n"
    "spin: jmp spin\n"
    // rsi points to the addresses of zx_object_signal and zx_thread_exit.
    "signal_and_exit: mov %rsi, %rbx; xor %esi, %esi; mov $0x1000000, %edx\n"
    "  call *(%rbx); jmp *8(%rbx)\n"
    "load_and_trap: mov (%rsi), %rax; ud2\n"
    "call_linux: mov $39, %eax; syscall; ud2\n"
    ".fill 64\n"
    ".popsection\n");

enum { kImageSize = 8192, kData = 1024 };

typedef struct {
  zx_handle_t process, vmar, thread;
  // Code, then data, then the stack.
  zx_vaddr_t image;
} raw_t;

static void poke(zx_handle_t process, zx_vaddr_t address, const void* bytes, size_t size) {
  size_t actual;
  ASSERT_OK(zx_process_write_memory(process, address, bytes, size, &actual));
  ASSERT_EQ(actual, size);
}

static zx_vaddr_t map_new_vmo(zx_handle_t vmar) {
  zx_handle_t vmo;
  zx_vaddr_t address;
  ASSERT_OK(zx_vmo_create(kImageSize, 0, &vmo));
  ASSERT_OK(zx_vmo_replace_as_executable(vmo, ZX_HANDLE_INVALID, &vmo));
  ASSERT_OK(zx_vmar_map(vmar, ZX_VM_PERM_READ | ZX_VM_PERM_WRITE | ZX_VM_PERM_EXECUTE, 0, vmo, 0,
                        kImageSize, &address));
  zx_handle_close(vmo);
  return address;
}

static raw_t create_raw(zx_handle_t job) {
  raw_t raw;
  ASSERT_OK(zx_process_create(job, "raw", 3, 0, &raw.process, &raw.vmar));
  raw.thread = new_thread(raw.process);
  raw.image = map_new_vmo(raw.vmar);
  poke(raw.process, raw.image, programs, 64);
  return raw;
}

static zx_status_t start(raw_t raw, const char* program, zx_handle_t handle, uintptr_t address) {
  return zx_process_start(raw.process, raw.thread, raw.image + (program - programs),
                          raw.image + kImageSize, handle, address);
}

static zx_handle_t vdso(void) {
  static zx_handle_t vmo;
  return vmo ? vmo : (vmo = zx_take_startup_handle(PA_HND(PA_VMO_VDSO, 0)));
}

static zx_vaddr_t map_vdso(zx_handle_t vmar, zx_vaddr_t* entry) {
  Elf64_Ehdr header;
  uint64_t size;
  zx_vaddr_t base;
  ASSERT_OK(zx_vmo_read(vdso(), &header, 0, sizeof(header)));
  ASSERT_BYTES_EQ(header.e_ident, ELFMAG, SELFMAG);
  ASSERT_OK(zx_vmo_get_size(vdso(), &size));
  ASSERT_OK(zx_vmar_map(vmar, ZX_VM_PERM_READ | ZX_VM_PERM_EXECUTE, 0, vdso(), 0, size, &base));
  *entry = base + header.e_entry;
  return base;
}

static uintptr_t offset_of(void* function) {
  Dl_info info;
  ASSERT_NE(dladdr(function, &info), 0);
  return (uintptr_t)info.dli_saddr - (uintptr_t)info.dli_fbase;
}

static uintptr_t property_of(zx_handle_t process, uint32_t property) {
  uintptr_t value;
  ASSERT_OK(zx_object_get_property(process, property, &value, sizeof(value)));
  return value;
}

TEST(a_raw_process_makes_calls_through_the_vdso_and_ends_with_its_thread) {
  raw_t raw = create_raw(zx_job_default());
  zx_handle_t event = new_event();
  EXPECT_EQ(property_of(raw.process, ZX_PROP_PROCESS_VDSO_BASE_ADDRESS), 0);
  zx_vaddr_t entry, base = map_vdso(raw.vmar, &entry);
  EXPECT_EQ(entry, base + offset_of(zx_process_exit));
  EXPECT_EQ(property_of(raw.process, ZX_PROP_PROCESS_VDSO_BASE_ADDRESS), base);
  EXPECT_STATUS(zx_process_write_memory(raw.process, entry, "", 1, &(size_t){0}),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_EQ(zx_take_startup_handle(PA_HND(PA_VMO_VDSO, 0)), ZX_HANDLE_INVALID);

  uintptr_t calls[] = {base + offset_of(zx_object_signal), base + offset_of(zx_thread_exit)};
  poke(raw.process, raw.image + kData, calls, sizeof(calls));
  EXPECT_STATUS(zx_thread_start(raw.thread, raw.image, 0, 0, 0), ZX_ERR_BAD_STATE);
  ASSERT_OK(start(raw, signal_and_exit, duplicate(event, ZX_RIGHT_SAME_RIGHTS), raw.image + kData));
  EXPECT_EQ(await_return_code(raw.process), 0);
  EXPECT_EQ(signals_of(event), ZX_USER_SIGNAL_0);
  EXPECT_STATUS(start(raw, spin, event, 0), ZX_ERR_BAD_STATE);
  EXPECT_FALSE(is_open(event));
  // No zombie is left.
  WAIT_UNTIL(waitid(P_ALL, 0, &(siginfo_t){0}, WEXITED | WNOHANG | WNOWAIT) == -1);
}

TEST(a_running_process_takes_new_mappings_and_threads) {
  raw_t raw = create_raw(zx_job_default());
  zx_handle_t channel = listen_to(raw.process, 0), second = new_thread(raw.process);
  ASSERT_OK(start(raw, spin, ZX_HANDLE_INVALID, 0));
  zx_vaddr_t data = map_new_vmo(raw.vmar);
  poke(raw.process, data, &(uint64_t){99}, 8);
  ASSERT_OK(zx_thread_start(second, raw.image + (load_and_trap - programs), 0, 0, data));
  zx_handle_t exception = next_exception(channel, ZX_EXCP_UNDEFINED_INSTRUCTION), token;
  EXPECT_EQ(read_regs(second).rax, 99);
  EXPECT_EQ(read_regs(second).fs_base, 0);
  ASSERT_OK(zx_task_suspend(raw.process, &token));
  await_signals(raw.thread, ZX_THREAD_SUSPENDED);
  EXPECT_EQ(read_regs(raw.thread).rip, raw.image);
  answer(exception, ZX_EXCEPTION_STATE_THREAD_EXIT);
  await_signals(second, ZX_THREAD_TERMINATED);
  ASSERT_OK(zx_task_kill(raw.process));
  EXPECT_EQ(await_return_code(raw.process), ZX_TASK_RETCODE_SYSCALL_KILL);
}

TEST(a_linux_system_call_is_a_policy_exception) {
  silence();
  raw_t raw = create_raw(zx_job_default());
  zx_handle_t channel = listen_to(raw.thread, 0);
  ASSERT_OK(start(raw, call_linux, ZX_HANDLE_INVALID, 0));
  zx_handle_t exception = next_exception(channel, ZX_EXCP_POLICY_ERROR);
  EXPECT_EQ(report_of(raw.thread).context.synth_code, ZX_EXCP_POLICY_CODE_BAD_SYSCALL);
  EXPECT_EQ(report_of(raw.thread).context.synth_data, 39);
  zx_handle_close(exception);
  EXPECT_EQ(await_return_code(raw.process), ZX_TASK_RETCODE_EXCEPTION_KILL);
}

static void leave_one_spinning(__UNUSED void* unused) {
  ASSERT_OK(start(create_raw(zx_job_default()), spin, ZX_HANDLE_INVALID, 0));
}

// This process makes no call, so the child founds a system, and the orphan is handed to this one.
TEST(a_raw_process_does_not_outlive_the_last_program) {
  int status;
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  EXPECT_EQ(test_wait(test_fork(leave_one_spinning, NULL)), 0);
  ASSERT_GT(wait(&status), 0);
  EXPECT_EQ(WTERMSIG(status), SIGKILL);
}

TEST(killing_a_job_reaches_the_linux_programs_below_it) {
  int ends[2];
  char byte;
  zx_handle_t job, shell;
  ASSERT_EQ(pipe(ends), 0);
  ASSERT_OK(zx_job_create(zx_job_default(), 0, &job));
  const char* argv[] = {"/bin/sh", "-c", "(sleep 100 & echo; wait); :", NULL};
  fdio_spawn_action_t output = {.action = FDIO_SPAWN_ACTION_TRANSFER_FD, .fd = {ends[1], 1}};
  ASSERT_OK(
      fdio_spawn_etc(job, FDIO_SPAWN_CLONE_ENVIRON, argv[0], argv, NULL, 1, &output, &shell, NULL));
  ASSERT_EQ(read(ends[0], &byte, 1), 1);
  ASSERT_OK(zx_task_kill(job));
  // The pipe ends when all three have.
  EXPECT_EQ(poll(&(struct pollfd){.fd = ends[0], .events = POLLIN}, 1, 60000), 1);
  EXPECT_EQ(read(ends[0], &byte, 1), 0);
}

static char plain[6000];
static const char constant[] = "constant";

static void wait_for_change(void* event) {
  strcpy(plain + 5000, "child");
  zx_object_signal(*(zx_handle_t*)event, 0, ZX_USER_SIGNAL_0);
  await_signals(*(zx_handle_t*)event, ZX_USER_SIGNAL_1);
  EXPECT_STREQ(plain, "parent");
  EXPECT_EQ(*(const volatile char*)constant, 'C');
}

static void exchange_with_child(void (*first)(void)) {
  char copy[sizeof(plain)];
  size_t actual;
  zx_handle_t event = new_event();
  pid_t child = test_fork(wait_for_change, &event);
  zx_handle_t process = newest(zx_job_default(), ZX_INFO_JOB_PROCESSES);
  await_signals(event, ZX_USER_SIGNAL_0);
  first();
  ASSERT_OK(zx_process_read_memory(process, (uintptr_t)plain, copy, sizeof(copy), &actual));
  EXPECT_EQ(actual, sizeof(copy));
  EXPECT_STREQ(copy + 5000, "child");
  poke(process, (uintptr_t)plain, "parent", 7);
  poke(process, (uintptr_t)constant, "C", 1);
  EXPECT_STATUS(zx_process_read_memory(process, 64, copy, 1, &actual), ZX_ERR_NO_MEMORY);
  EXPECT_STATUS(zx_process_read_memory(process, (uintptr_t)plain, BAD_POINTER, 1, &actual),
                ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(zx_process_write_memory(process, (uintptr_t)zx_handle_close, "", 1, &actual),
                ZX_ERR_ACCESS_DENIED);
  zx_object_signal(event, 0, ZX_USER_SIGNAL_1);
  EXPECT_EQ(test_wait(child), 0);
  await_signals(process, ZX_PROCESS_TERMINATED);
  EXPECT_STATUS(zx_process_read_memory(process, (uintptr_t)plain, copy, 1, &actual),
                ZX_ERR_BAD_STATE);
}

static void do_nothing(void) {}

static void forbid_tracing(void) {
  struct sock_filter filter[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_process_vm_readv, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  ASSERT_EQ(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){4, filter}), 0);
}

TEST(a_programs_own_memory_is_read_and_written) { exchange_with_child(do_nothing); }

TEST(that_works_where_linux_forbids_tracing) { exchange_with_child(forbid_tracing); }

TEST(debuggers_find_their_landmarks) {
  raw_t raw = create_raw(zx_job_default());
  uintptr_t value = 4096;
  EXPECT_EQ(property_of(zx_process_self(), ZX_PROP_PROCESS_DEBUG_ADDR),
            (uintptr_t)dlsym(RTLD_DEFAULT, "_r_debug"));
  EXPECT_EQ(property_of(zx_process_self(), ZX_PROP_PROCESS_VDSO_BASE_ADDRESS),
            (uintptr_t)zx_handle_close - offset_of(zx_handle_close));
  ASSERT_OK(zx_object_set_property(raw.process, ZX_PROP_PROCESS_DEBUG_ADDR, &value, 8));
  EXPECT_STATUS(zx_object_set_property(raw.process, ZX_PROP_PROCESS_DEBUG_ADDR, &value, 8),
                ZX_ERR_ACCESS_DENIED);
  ASSERT_OK(zx_object_set_property(raw.process, ZX_PROP_PROCESS_BREAK_ON_LOAD, &value, 8));
  EXPECT_EQ(property_of(raw.process, ZX_PROP_PROCESS_DEBUG_ADDR), value);
  EXPECT_EQ(property_of(raw.process, ZX_PROP_PROCESS_BREAK_ON_LOAD), value);
}
