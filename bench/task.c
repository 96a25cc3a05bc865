// Spawning a program, a system call in restricted mode, and a call among 500 processes.

#include "echo.h"

#include <lib/fdio/spawn.h>
#include <spawn.h>
#include <string.h>
#include <zircon/process.h>
#include <zircon/syscalls-next.h>

enum { kCrowd = 500 };

static void spawn_zircon(void* argv) {
  zx_handle_t process;
  const char* const* words = argv;
  CHECK_OK(fdio_spawn(ZX_HANDLE_INVALID, FDIO_SPAWN_CLONE_ALL, words[0], words, &process));
  CHECK_OK(zx_object_wait_one(process, ZX_PROCESS_TERMINATED, ZX_TIME_INFINITE, NULL));
  zx_handle_close(process);
}

static void spawn_posix(void* argv) {
  pid_t child;
  char* const* words = argv;
  CHECK_OK(posix_spawn(&child, words[0], NULL, NULL, words, environ));
  CHECK(waitpid(child, NULL, 0) == child);
}

static void compare_spawns(const char* what, const char* program, const char* argument) {
  const char* argv[] = {program, argument, NULL};
  report_within(what, measure(spawn_zircon, argv) / 1e3, "us", "posix_spawn, waitpid",
                measure(spawn_posix, argv) / 1e3);
}

extern const char keep_calling[];
int64_t run_guest(void);
void trapped_call(void*);
__asm__(
    ".pushsection .text\n"
    "keep_calling: syscall; jmp keep_calling\n"
    "trapped_call: mov $39, %eax; syscall; ret\n"
    "run_guest: push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15; push %rax\n"
    "  xor %edi, %edi; lea 1f(%rip), %rsi; mov %rsp, %rdx; call zx_restricted_enter@PLT\n"
    "  movslq %eax, %rsi; mov %rsp, %rdi\n"
    "1: mov %rdi, %rsp; mov %rsi, %rax\n"
    "  pop %rcx; pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret\n"
    ".popsection\n");

static void restricted_call(__UNUSED void* unused) {
  CHECK(run_guest() == ZX_RESTRICTED_REASON_SYSCALL);
}

static void ignore(__UNUSED int signal) {}

// This comes before any Zircon call, so that the handler is the only one.
static double measure_bare_trap(void) {
  enum { kSetDispatch = 59 };
  // Only calls from this program, which lies below the libraries, are trapped.
  uintptr_t above = (uintptr_t)sbrk(0);
  signal(SIGSYS, ignore);
  CHECK_OK(prctl(kSetDispatch, 1, above, (1ul << 63) - above, NULL));
  double time = measure(trapped_call, NULL);
  CHECK_OK(prctl(kSetDispatch, 0, 0, 0, NULL));
  signal(SIGSYS, SIG_DFL);
  return time;
}

static void compare_traps(void) {
  double bare = measure_bare_trap();
  zx_handle_t vmo;
  zx_restricted_state_t state = {.ip = (uintptr_t)keep_calling};
  CHECK_OK(zx_restricted_bind_state(0, &vmo));
  CHECK_OK(zx_vmo_write(vmo, &state, 0, sizeof(state)));
  report_within("restricted-mode system call", measure(restricted_call, NULL), "ns",
                "bare SIGSYS trap", bare);
  CHECK_OK(zx_restricted_unbind_state(0));
}

static void echo(void* link) {
  for (;;) {
    channel_answer(link);
  }
}

static void stand_around(void* arrivals) {
  zx_counter_add(*(zx_handle_t*)arrivals, -1);
  zx_nanosleep(ZX_TIME_INFINITE);
}

// Starts a server on the second processor, and moves to the first.
static pid_t start_echo(struct link* link) {
  *link = make_link();
  run_on(0);
  return start_server(echo, link, 1);
}

// A system of only two processes, which times a batch of calls whenever it is asked.
static void time_alone(void* socket) {
  struct link link;
  start_echo(&link);
  for (double time; read(*(int*)socket, &time, 1) == 1;) {
    time = measure_briefly(channel_call, &link);
    CHECK(write(*(int*)socket, &time, sizeof(time)) == sizeof(time));
  }
}

static void compare_crowds(int lone_system) {
  static pid_t crowd[kCrowd - 2];
  struct link link;
  zx_handle_t arrivals;
  CHECK_OK(zx_counter_create(0, &arrivals));
  CHECK_OK(zx_counter_write(arrivals, kCrowd - 2));
  pid_t peer = start_echo(&link);
  for (int i = 0; i < kCrowd - 2; i++) {
    crowd[i] = start_server(stand_around, &arrivals, kAnyProcessor);
  }
  CHECK_OK(zx_object_wait_one(arrivals, ZX_COUNTER_NON_POSITIVE, ZX_TIME_INFINITE, NULL));
  double crowded[kTurns], alone[kTurns];
  for (int turn = 0; turn < kTurns; turn++) {
    crowded[turn] = measure_briefly(channel_call, &link);
    CHECK(write(lone_system, "", 1) == 1);
    CHECK(read(lone_system, &alone[turn], sizeof(double)) == sizeof(double));
  }
  report_within("call between two of 500 processes", median(crowded, kTurns), "ns", "the two alone",
                median(alone, kTurns));
  for (int i = 0; i < kCrowd - 2; i++) {
    stop_server(crowd[i]);
  }
  stop_server(peer);
}

int main(int argc, char** argv) {
  if (argc > 1) {
    return strcmp(argv[1], "call") == 0 && zx_process_self() == ZX_HANDLE_INVALID;
  }
  // Before any call, so that the child founds a system of its own.
  int sockets[2];
  CHECK_OK(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, sockets));
  pid_t lone = start_server(time_alone, &sockets[1], kAnyProcessor);
  compare_traps();
  compare_spawns("spawn to exit, /bin/true", "/bin/true", NULL);
  compare_spawns("spawn to exit, a program that makes a call", argv[0], "call");
  compare_crowds(sockets[0]);
  stop_server(lone);
  return 0;
}
