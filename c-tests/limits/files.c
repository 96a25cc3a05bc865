// libfdio, with each resource used up: it works, or says so and works once some is freed.

#include <dirent.h>
#include <lib/fdio/fd.h>
#include <lib/fdio/io.h>
#include <poll.h>
#include <spawn.h>
#include <sys/sendfile.h>
#include <sys/wait.h>

#include "../fdio/support.h"
#include "resources.h"

// Each use returns zero or an errno, and leaves nothing open.

static int errno_of(zx_status_t status) {
  if (!is_shortage(status)) {
    EXPECT_OK(status);
  }
  return status == ZX_OK ? 0 : ENOMEM;
}

// Closes `fd`, and returns the errno of the call before unless that `worked`.
static int close_after(int fd, bool worked) {
  const int result = worked ? 0 : errno;
  EXPECT_EQ(close(fd), 0);
  return result;
}

static bool reads_text(int fd) {
  char text[8] = "";
  return pread(fd, text, 7, 0) >= 0 && EXPECT_STREQ(text, "text");
}

static int held;

static int open_and_read(void) {
  const int fd = open("/bound/file", O_RDONLY);
  return fd < 0 ? errno : close_after(fd, reads_text(fd));
}

static int read_what_is_open(void) { return reads_text(held) ? 0 : errno; }

static int create_and_write(void) {
  const int fd = open("/bound/new", O_WRONLY | O_CREAT, 0600);
  return fd < 0 ? errno : close_after(fd, write(fd, "text", 4) == 4);
}

static int look_up(void) {
  struct stat facts;
  return stat("/bound/file", &facts) == 0 && EXPECT_EQ(facts.st_size, 4) ? 0 : errno;
}

static int list(void) {
  DIR* folder = opendir("/bound");
  if (!folder) {
    return errno;
  }
  errno = 0;
  const struct dirent* entry;
  while ((entry = readdir(folder)) && strcmp(entry->d_name, "file") != 0) {
  }
  const int result = entry ? 0 : errno ? errno : ENOENT;
  closedir(folder);
  return result;
}

static int copy(void) {
  const int fd = open("/bound/new", O_WRONLY | O_CREAT, 0600);
  return fd < 0 ? errno : close_after(fd, sendfile(fd, held, &(off_t){0}, 1 << 20) == 4);
}

static int map(void) {
  char* text = mmap(NULL, 4, PROT_READ, MAP_SHARED, held, 0);
  if (text == MAP_FAILED) {
    return errno;
  }
  EXPECT_STREQ(text, "text");
  EXPECT_EQ(munmap(text, 4), 0);
  return 0;
}

static int duplicate_descriptor(void) {
  const int fd = dup(held);
  return fd < 0 ? errno : close_after(fd, reads_text(fd));
}

static int clone_descriptor(void) {
  zx_handle_t handle = ZX_HANDLE_INVALID;
  const int result = errno_of(fdio_fd_clone(held, &handle));
  zx_handle_close(handle);
  return result;
}

static int poll_a_pipe(void) {
  int fd;
  zx_handle_t end;
  if (errno_of(fdio_pipe_half(&fd, &end))) {
    return ENOMEM;
  }
  zx_handle_close(end);
  return close_after(fd, poll(&(struct pollfd){fd, POLLIN, 0}, 1, -1) == 1);
}

// The program is one that any user may run, and the library is not loaded into it.
static const char* const command[] = {"/bin/sh", "-c", "exit 7", NULL};

// A child inherits the limit. With no address space, Linux kills it once `exec` is past failing.
static int check_ending(bool was_whole, bool has_crashed) {
  struct rlimit limit;
  ASSERT_EQ(getrlimit(RLIMIT_AS, &limit), 0);
  EXPECT_TRUE(limit.rlim_cur == 0 ? has_crashed : was_whole);
  return was_whole ? 0 : ENOMEM;
}

static int spawn_a_process(void) {
  zx_handle_t process;
  const uint32_t flags = FDIO_SPAWN_CLONE_JOB | FDIO_SPAWN_CLONE_STDIO;
  if (errno_of(fdio_spawn(ZX_HANDLE_INVALID, flags, command[0], command, &process))) {
    return ENOMEM;
  }
  WAIT_UNTIL(signals_of(process) & ZX_PROCESS_TERMINATED);
  const int64_t code = join(process);
  return check_ending(code == 7, code == ZX_TASK_RETCODE_EXCEPTION_KILL);
}

static int spawn_as_posix_does(void) {
  pid_t child;
  const int result = posix_spawn(&child, command[0], NULL, NULL, (char**)command, environ);
  if (result != 0) {
    return result;
  }
  int status;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  return check_ending(status == W_EXITCODE(7, 0), WIFSIGNALED(status));
}

static int fork_and_read(void) {
  const pid_t child = fork();
  if (child == 0) {
    _exit(read_what_is_open());
  }
  return child < 0 ? errno : test_wait(child);
}

typedef struct use {
  const char* name;
  int (*run)(void);
} use_t;

// clang-format off
#define USE(function) {#function, function}
static const use_t uses[] = {
    USE(open_and_read), USE(read_what_is_open), USE(create_and_write), USE(look_up), USE(list),
    USE(copy), USE(map), USE(duplicate_descriptor), USE(clone_descriptor), USE(poll_a_pipe),
    USE(spawn_a_process), USE(spawn_as_posix_does), USE(fork_and_read),
};
// clang-format on

static resource_t resource;
static const use_t* current;

static void describe_use(void) { fprintf(stderr, "  in %s\n", current->name); }

static size_t attempts, refusals;

static void try_without(const use_t* use) {
  current = use;
  resource.exhaust();
  const int result = use->run();
  resource.relieve();
  attempts++, refusals += result != 0;
  if (result != 0 && result != ENOMEM && result != EAGAIN && result != EMFILE && result != ENFILE) {
    EXPECT_STREQ(strerror(result), "a shortage");
  }
}

static void try_all(void* only) {
  test_on_failure(describe_use);
  current = only ? only : uses;
  write_file(scratch("file"), "text", 0644);
  ASSERT_EQ(chmod(scratch(""), 0777), 0);
  bind_scratch();
  ASSERT_GE(held = open("/bound/file", O_RDONLY), 0);
  const use_t *first = current, *end = only ? first + 1 : uses + COUNT(uses);
  for (uint64_t round = only ? 1 : 2 * setting("SOAK"); round > 0; round--) {
    for (const use_t* use = first; use < end; use++) {
      try_without(use);
    }
  }
  if (resource.relieve == relieve_arena) {
    drop_ballast();
  }
  for (current = first; current < end; current++) {
    EXPECT_EQ(current->run(), 0);
  }
}

static void every_use(resource_t lacking) {
  resource = lacking;
  try_all(NULL);
  printf("files: %zu attempts, %zu of them refused\n", attempts, refusals);
}

// What Linux limits is mostly needed at a first use.
static void every_first_use(resource_t lacking) {
  resource = lacking;
  for (const use_t* use = uses; use < uses + COUNT(uses); use++) {
    // Each child draws other numbers.
    lrand48();
    const int code = test_wait(test_fork(try_all, (void*)use));
    TEST_CHECK(true, use->name, code == 0 || code == kSkipped);
  }
}

TEST_WITHOUT(handles, every_use)
TEST_WITHOUT(nearly_all_handles, every_use)
TEST_WITHOUT(arena, every_use)
TEST_WITHOUT(nearly_all_arena, every_use)
TEST_WITHOUT(nearly_all_descriptors, every_use)
TEST_WITHOUT(nearly_all_descriptors, every_first_use)
TEST_WITHOUT(contexts, every_first_use)
TEST_WITHOUT(address_space, every_first_use)
TEST_WITHOUT(descriptors, every_first_use)
TEST_WITHOUT(tasks, every_first_use)
TEST_WITHOUT(file_size, every_first_use)
