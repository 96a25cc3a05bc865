// Programs whose heaps are known to the byte. The first argument picks one.

#include <alloca.h>
#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

// It keeps its own frame, under its own name.
#define FRAME __attribute__((noipa))
#define CHECK(condition) \
  ((condition) ? (void)0 : (fprintf(stderr, "not %s\n", #condition), abort()))

static char** arguments;
static volatile size_t too_much = SIZE_MAX - 4096;

// Keeps the compiler from leaving a call out, or making it a jump.
static inline void* keep(void* block) {
  __asm__ volatile("" : : "r"(block) : "memory");
  return block;
}

FRAME static void leak(int count, size_t size) {
  for (int i = 0; i < count; i++) {
    keep(malloc(size));  // leak's line
  }
}

#define BY(name, call) \
  FRAME static void* by_##name(void) { return keep(call); }
static void* aligned_block;
BY(malloc, malloc(101))
BY(nothing, malloc(0))
BY(calloc, calloc(3, 34))
BY(realloc_of_null, realloc(keep(NULL), 103))
BY(growing, realloc(by_malloc(), 1 << 20))
BY(shrinking, realloc(by_malloc(), 5))
BY(reallocarray, reallocarray(by_malloc(), 4, 26))
BY(posix_memalign, posix_memalign(&aligned_block, 64, 105) ? NULL : aligned_block)
BY(aligned_alloc, aligned_alloc(128, 256))
BY(memalign, memalign(256, 107))
BY(valloc, valloc(108))
BY(pvalloc, pvalloc(109))
BY(strdup, strdup(arguments[1]))

FRAME static void family(void) {
  errno = EDOM;
  void* (*const makers[])(void) = {
      by_malloc,    by_nothing,      by_calloc,         by_realloc_of_null, by_growing,
      by_shrinking, by_reallocarray, by_posix_memalign, by_aligned_alloc,   by_memalign,
      by_valloc,    by_pvalloc,      by_strdup};
  for (size_t i = 0; i < sizeof(makers) / sizeof(*makers); i++) {
    free(makers[i]());
    CHECK(makers[i]() != NULL && errno == EDOM);
  }
  CHECK((uintptr_t)aligned_block % 64 == 0);
  CHECK(realloc(by_calloc(), 0) == NULL);

  // A call that fails changes nothing.
  CHECK(realloc(by_malloc(), too_much) == NULL && errno == ENOMEM);
  CHECK(reallocarray(by_malloc(), too_much, 2) == NULL);
  CHECK(keep(malloc(too_much)) == NULL && keep(calloc(too_much, 2)) == NULL);
  CHECK(posix_memalign(&aligned_block, 3, 1) == EINVAL);
}

static inline __attribute__((always_inline)) void inlined(void) {
  keep(malloc(11));  // inlined's line
}

FRAME static void with_alloca(size_t size) {
  keep(alloca(size));
  inlined();  // with_alloca's line
}

FRAME static void realigned(size_t size) {
  _Alignas(128) char fixed[128], varying[size];
  with_alloca(size);
  keep(fixed), keep(varying);
}

FRAME static void large_frame(void) {
  char room[1 << 20];
  realigned(100);
  keep(room);
}

FRAME static void handler(int signal) { keep(malloc((size_t)signal)); }

FRAME static int compare(const void* left, const void* right) {
  raise(SIGUSR1);
  return left < right;
}

FRAME static void recurse(int depth) {
  depth == 0 ? leak(1, 13) : recurse(depth - 1);
  keep(NULL);
}

FRAME static void coroutine(void) {
  leak(1, 17);
  keep(NULL);
}

// The unwinder must not look above the coroutine's stack, where nothing can be read.
static void on_another_stack(void) {
  enum { kSize = 1 << 16 };
  char* stack = mmap(NULL, 2 * kSize, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(mprotect(stack, kSize, PROT_READ | PROT_WRITE) == 0);
  static ucontext_t here, there;
  getcontext(&there);
  there.uc_stack = (stack_t){.ss_sp = stack, .ss_size = kSize};
  there.uc_link = &here;
  makecontext(&there, coroutine, 0);
  swapcontext(&here, &there);
}

FRAME static void frames(void) {
  on_another_stack();
  large_frame();
  signal(SIGUSR1, handler);
  qsort((int[]){1, 2}, 2, sizeof(int), compare);
  recurse(100);
  keep(NULL);
}

enum { kWorkers = 4, kSlots = 64 };
static void* slots[kSlots];

// Blocks are freed by other threads than made them, and there are always `kSlots` more or less.
FRAME static void churn(unsigned rounds) {
  for (unsigned i = 0; i < rounds; i++) {
    void* block = realloc(malloc(i % 200 + 1), 48);
    free(__atomic_exchange_n(&slots[i % kSlots], block, __ATOMIC_ACQ_REL));
  }
}

FRAME static void* worker(void* is_endless) {
  pthread_setname_np(pthread_self(), "worker");
  leak(250, 20);
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, NULL);
  do {
    churn(3000);
  } while (is_endless);
  return NULL;
}

static pthread_t start_worker(void* is_endless) {
  pthread_t thread;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 32 << 10);
  CHECK(pthread_create(&thread, &attributes, worker, is_endless) == 0);
  return thread;
}

static void threads(void) {
  pthread_t workers[kWorkers];
  for (int i = 0; i < kWorkers; i++) {
    workers[i] = start_worker(NULL);
  }
  for (int i = 0; i < kWorkers; i++) {
    pthread_join(workers[i], NULL);
  }
  puts("joined");
}

// Runs until its input ends.
static void busy(void) {
  churn(kSlots);
  start_worker("endless"), start_worker("endless");
  CHECK(read(0, &(char){0}, 1) == 0);
}

static void await(pid_t child) {
  int status;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void forks(void) {
  void* block = by_malloc();
  start_worker("endless");
  for (int i = 0; i < 3; i++) {
    pid_t child = fork();
    if (child == 0) {
      free(block);
      leak(7, 1000);
      _exit(0);
    }
    await(child);
  }
  pid_t child = _Fork();
  if (child == 0) {
    free(block);
    _exit(0);
  }
  await(child);
  CHECK(!posix_spawn(&child, arguments[0], NULL, NULL, (char*[]){"scenes", "leak", NULL}, environ));
  await(child);
  by_calloc();
}

// Each library is named by a relative path, and is gone before the next comes.
FRAME static void plugins(void) {
  for (char** name = arguments + 2; *name; name++) {
    void* library = dlopen(*name, RTLD_NOW);
    CHECK(library != NULL);
    ((void (*)(void))dlsym(library, "enter"))();
    CHECK(dlclose(library) == 0);
  }
  CHECK(chdir("/") == 0);
}

static void ending(const char* how) {
  leak(10, 100);
  if (!strcmp(how, "exit")) exit(3);
  if (!strcmp(how, "_exit")) _exit(4);
  if (!strcmp(how, "kill")) raise(SIGKILL);
  if (!strcmp(how, "fault")) *(volatile int*)keep(NULL) = 0;
  if (!strcmp(how, "pthread_exit")) pthread_exit(NULL);
  if (!strcmp(how, "exec")) {
    by_malloc();
    closefrom(3);
    execl(arguments[0], "scenes", "leak", NULL);
  }
  if (!strcmp(how, "execle")) {
    char* environment[] = {"STATUS=2", NULL};
    execle("/bin/sh", "sh", "-c", "exit $((STATUS + $4))", "0", "1", "2", "3", "4", NULL,
           environment);
  }
  if (!strcmp(how, "failed_exec")) {
    CHECK(execlp("no such program", "0", "1", "2", "3", "4", "5", NULL) == -1 && errno == ENOENT);
    if (vfork() == 0) {
      execl("/bin/true", "true", NULL);
      _exit(1);
    }
    _exit(5);
  }
  if (!strcmp(how, "pause")) {
    CHECK(write(1, "ready\n", 6) == 6);
    pause();
  }
}

int main(int argc, char** argv) {
  CHECK(argc > 1);
  arguments = argv;
  if (!strcmp(argv[1], "family")) family();
  if (!strcmp(argv[1], "frames")) frames();
  if (!strcmp(argv[1], "threads")) threads();
  if (!strcmp(argv[1], "busy")) busy();
  if (!strcmp(argv[1], "forks")) forks();
  if (!strcmp(argv[1], "plugins")) plugins();
  if (!strcmp(argv[1], "many")) leak(1000, 10);
  ending(argv[1]);
}
