// Programs that leak and misuse handles, and some that only seem to.

#include <dlfcn.h>
#include <fcntl.h>
#include <lib/fdio/directory.h>
#include <lib/fdio/fd.h>
#include <lib/fdio/fdio.h>
#include <lib/fdio/io.h>
#include <lib/fdio/namespace.h>
#include <lib/fdio/spawn.h>
#include <poll.h>
#include <signal.h>
#include <zircon/processargs.h>
#include <zircon/utc.h>

#include "scenes.h"

static zx_handle_t kept[2];

static zx_handle_t make_event(void) {
  zx_handle_t event;
  OK(zx_event_create(0, &event));  // line: event
  return event;
}

// The child has an empty environment, and `given` as a startup handle.
static zx_handle_t spawn(const char* scene, zx_handle_t given) {
  const char *argv[] = {arguments[0], scene, NULL}, *nothing[] = {NULL};
  const fdio_spawn_action_t actions[] = {
      {.action = FDIO_SPAWN_ACTION_SET_NAME, .name = {"child"}},
      {.action = FDIO_SPAWN_ACTION_ADD_HANDLE, .h = {PA_USER0, given}}};
  const uint32_t flags = FDIO_SPAWN_CLONE_ALL & ~FDIO_SPAWN_CLONE_ENVIRON;
  zx_handle_t child;
  OK(fdio_spawn_etc(0, flags, argv[0], argv, nothing, 2, actions, &child, NULL));
  return child;
}

static void await(zx_handle_t child) {
  OK(zx_object_wait_one(child, ZX_PROCESS_TERMINATED, ZX_TIME_INFINITE, NULL));
  zx_handle_close(child);
}

static void close_first(void) { zx_handle_close(kept[0]); }

__attribute__((destructor)) static void close_second(void) { zx_handle_close(kept[1]); }

static void* use_own_handle(void* unused) {
  zx_thread_self();
  return unused;
}

SCENE(borrower) {
  zx_take_startup_handle(PA_USER0);
  zx_take_startup_handle(PA_VMO_VDSO);
  zx_take_startup_handle(PA_RESOURCE);
  zx_process_self(), zx_thread_self(), zx_job_default(), zx_vmar_root_self();
  zx_utc_reference_get();
}

SCENE(clean) {
  borrower();
  kept[0] = make_event(), kept[1] = make_event();
  atexit(close_first);
  pthread_join(start(use_own_handle, NULL), NULL);
  await(spawn("borrower", make_event()));

  zx_handle_t clock, earlier, ends[2], event = make_event();
  OK(zx_clock_create(0, NULL, &clock));
  OK(zx_utc_reference_swap(clock, &earlier));
  zx_handle_close(earlier);
  OK(zx_channel_create(0, &ends[0], &ends[1]));
  OK(zx_channel_write(ends[0], 0, NULL, 0, &event, 1));
  // A call that is undone after it has made a handle leaves none.
  zx_channel_create(0, &earlier, NULL);
  if (fork() == 0) {
    exit(0);
  }
  wait(NULL);
  zx_handle_close_many(ends, 2);

  zx_handle_check_valid(event);
  zx_object_get_info(event, ZX_INFO_HANDLE_VALID, NULL, 0, NULL, NULL);
  zx_vmo_replace_as_executable(make_event(), ZX_HANDLE_INVALID, &earlier);
  zx_object_signal(ZX_HANDLE_INVALID, 0, 0);
  zx_handle_close(ZX_HANDLE_INVALID);
  exit(7);
}

// Descriptors and binds are left open, as they may be.
SCENE(descriptors) {
  int fd, file = open("/memory/file", O_RDWR | O_CREAT, 0600);
  zx_handle_t ends[2];
  fdio_ns_t* installed;
  OK(write(file, "x", 1) - 1);
  OK(fdio_pipe_half(&fd, &ends[0]));
  OK(fdio_fd_create(ends[0], &fd));
  poll(&(struct pollfd){fd, POLLIN, 0}, 1, 1);
  OK(zx_channel_create(0, &ends[0], &ends[1]));
  OK(fdio_open3("/memory", 0, ends[1]));
  OK(fdio_ns_get_installed(&installed));
  OK(fdio_ns_bind(installed, "/again", ends[0]));
  // A thread of libfdio's serves a folder of the host's.
  OK(fdio_ns_bind_fd(installed, "/host", open("/", O_RDONLY | O_DIRECTORY)));
  open("/host/dev", O_RDONLY);
  fdio_handle_fd(make_event(), ZX_EVENT_SIGNALED, 0, false);
  await(spawn("borrower", make_event()));
  OK(system("cat /memory/file >/dev/null"));
}

SCENE(leaks_from_fdio) {
  int fd;
  zx_handle_t handle;
  OK(fdio_pipe_half(&fd, &handle));
  OK(fdio_fd_transfer(fd, &handle));
  OK(fdio_get_vmo_copy(open(arguments[0], O_RDONLY), &handle));
  OK(zx_object_wait_one(spawn("borrower", make_event()), ZX_TASK_TERMINATED, ZX_TIME_INFINITE, 0));
}

SCENE(leaks) {
  zx_handle_t ends[2], handle, event = make_event();
  OK(zx_handle_duplicate(event, ZX_RIGHT_SAME_RIGHTS, &handle));  // line: duplicate
  OK(zx_channel_create(0, &ends[0], &ends[1]));
  OK(zx_channel_write(ends[0], 0, NULL, 0, &event, 1));
  OK(zx_channel_read(ends[1], 0, NULL, &handle, 0, 1, NULL, NULL));  // line: read
  zx_handle_close_many(ends, 2);
  for (int count = 0; count < 1000; count++) {
    OK(zx_vmo_create(0, 0, &handle));  // line: loop
    set_name(handle, HOSTILE_NAME);
  }
  set_name(zx_process_self(), HOSTILE_NAME);
}

SCENE(one_leak) { make_event(); }

SCENE(three_leaks) {
  for (int count = 0; count < 3; count++) {
    make_event();
  }
}

SCENE(leak_and_fail) {
  make_event();
  exit(9);
}

SCENE(leak_and_crash) {
  make_event();
  raise(SIGTERM);
}

SCENE(leak_and_process_exit) {
  make_event();
  zx_process_exit(0);
}

SCENE(leak_in_fork) {
  kept[1] = make_event();
  if (fork() == 0) {
    make_event();
    _exit(0);
  }
  wait(NULL);
}

static volatile sig_atomic_t is_in_handler;

// glibc calls it as it reuses the stack of a thread that stayed in the parent.
void free(void* block) {
  void __libc_free(void*);
  if (is_in_handler) {
    abort();
  }
  __libc_free(block);
}

static void exit_at_once(int signal) {
  is_in_handler = signal;
  _exit(0);
}

SCENE(child_exits_in_handler) {
  zx_handle_close(make_event());
  pid_t child = fork();
  if (child == 0) {
    signal(SIGUSR1, exit_at_once);
    raise(SIGUSR1);
  }
  int status;
  exit(waitpid(child, &status, 0) != child || status != 0);
}

SCENE(leak_after_exec) {
  execve(arguments[0], (char*[]){arguments[0], "one_leak", NULL}, (char*[]){NULL});
}

SCENE(leak_in_child) { await(spawn("one_leak", make_event())); }

SCENE(orphan) {
  zx_object_wait_one(zx_take_startup_handle(PA_USER0), ZX_TASK_TERMINATED, ZX_TIME_INFINITE, NULL);
  make_event();
}

SCENE(leak_in_orphan) {
  zx_handle_t parent;
  OK(zx_handle_duplicate(zx_process_self(), ZX_RIGHT_SAME_RIGHTS, &parent));
  zx_handle_close(spawn("orphan", parent));
}

SCENE(leak_in_unloaded_library) {
  void* plugin = dlopen(arguments[2], RTLD_NOW);
  ((void (*)(void))dlsym(plugin, "leak_in_plugin"))();
  dlclose(plugin);
}

SCENE(victim) {
  make_event();
  OK(zx_object_signal(zx_take_startup_handle(PA_USER0), 0, ZX_EVENT_SIGNALED));
  pause();
}

SCENE(killed_child) {
  zx_handle_t copy;
  kept[1] = make_event();
  OK(zx_handle_duplicate(kept[1], ZX_RIGHT_SAME_RIGHTS, &copy));
  const zx_handle_t child = spawn("victim", copy);
  OK(zx_object_wait_one(kept[1], ZX_EVENT_SIGNALED, ZX_TIME_INFINITE, NULL));
  OK(zx_task_kill(child));
  await(child);
}

static void use(zx_handle_t handle) {
  zx_object_signal(handle, 0, 0);  // line: use
  puts("went on");
}

static void* close_it(void* handle) {
  zx_handle_close(*(zx_handle_t*)handle);  // line: close
  return NULL;
}

static zx_handle_t closed_event(void) {
  zx_handle_t event = make_event();
  close_it(&event);
  return event;
}

SCENE(double_close) {
  zx_handle_close(closed_event());  // line: again
  puts("went on");
}

SCENE(use_after_close) { use(closed_event()); }

SCENE(use_after_its_slot_is_reused) {
  const zx_handle_t event = closed_event();
  for (int count = 0; count < 1000; count++) {
    zx_handle_close(make_event());
  }
  use(event);
}

SCENE(use_after_another_thread_closed) {
  zx_handle_t event = make_event();
  pthread_join(start(close_it, &event), NULL);
  use(event);
}

SCENE(use_after_the_parent_closed) {
  const zx_handle_t event = closed_event();
  fork() == 0 ? use(event) : (void)wait(NULL);
}

SCENE(use_in_child) { await(spawn("use_after_close", make_event())); }

SCENE(use_after_transfer) {
  zx_handle_t ends[2], event = make_event();
  OK(zx_channel_create(0, &ends[0], &ends[1]));
  OK(zx_channel_write(ends[0], 0, NULL, 0, &event, 1));  // line: transfer
  use(event);
}

SCENE(use_after_failed_transfer) {
  zx_handle_t event = make_event();
  zx_channel_write(ZX_HANDLE_INVALID, 0, NULL, 0, &event, 1);  // line: failed
  use(event);
}

SCENE(use_after_replace) {
  zx_handle_t replacement, event = make_event();
  OK(zx_handle_replace(event, ZX_RIGHT_SAME_RIGHTS, &replacement));  // line: replace
  use(event);
}

SCENE(use_of_garbage) { use(0x12345677); }

SCENE(use_long_after) {
  const zx_handle_t event = closed_event();
  for (int count = 0; count < 16400; count++) {
    zx_handle_close(make_event());
  }
  use(event);
}
