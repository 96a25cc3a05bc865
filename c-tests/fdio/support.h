// What the tests of libfdio share.

#ifndef C_TESTS_FDIO_SUPPORT_H_
#define C_TESTS_FDIO_SUPPORT_H_

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <lib/fdio/namespace.h>
#include <lib/fdio/spawn.h>
#include <limits.h>
#include <sys/stat.h>
#include <zircon/processargs.h>

#include "test.h"

#define ARGV(...) ((const char*[]){__VA_ARGS__, NULL})

#define EXPECT_ERRNO(call, number) \
  do {                             \
    long result_ = (long)(call);   \
    int errno_ = errno;            \
    EXPECT_EQ(result_, -1);        \
    EXPECT_EQ(errno_, number);     \
  } while (0)

static inline fdio_spawn_action_t give_handle(uint32_t id, zx_handle_t handle) {
  return (fdio_spawn_action_t){.action = FDIO_SPAWN_ACTION_ADD_HANDLE, .h = {id, handle}};
}

static inline fdio_spawn_action_t give_fd(uint32_t action, int local, int target) {
  return (fdio_spawn_action_t){.action = action, .fd = {local, target}};
}

static inline zx_handle_t spawn_with(uint32_t flags, const char* const* argv, size_t count,
                                     const fdio_spawn_action_t* actions) {
  zx_handle_t process;
  char message[FDIO_SPAWN_ERR_MSG_MAX_LENGTH];
  zx_status_t status = fdio_spawn_etc(ZX_HANDLE_INVALID, flags, argv[0], argv, NULL, count, actions,
                                      &process, message);
  EXPECT_STREQ(message, "");
  ASSERT_OK(status);
  return process;
}

static inline zx_handle_t spawn(const char* const* argv) {
  return spawn_with(FDIO_SPAWN_CLONE_ALL, argv, 0, NULL);
}

// Waits for a process, and returns its return code.
static inline int64_t join(zx_handle_t process) {
  zx_info_process_t info;
  ASSERT_OK(zx_object_wait_one(process, ZX_PROCESS_TERMINATED, ZX_TIME_INFINITE, NULL));
  ASSERT_OK(zx_object_get_info(process, ZX_INFO_PROCESS, &info, sizeof(info), NULL, NULL));
  ASSERT_OK(zx_handle_close(process));
  return info.return_code;
}

// Everything up to the end of `fd`, until the next call.
static inline const char* read_all(int fd) {
  static char text[4096];
  size_t length = 0;
  for (ssize_t count; (count = read(fd, text + length, sizeof(text) - 1 - length)) != 0;) {
    ASSERT_GT(count, 0);
    length += (size_t)count;
  }
  text[length] = 0;
  return text;
}

static inline bool peer_is_closed(zx_handle_t handle) {
  return zx_object_wait_one(handle, ZX_CHANNEL_PEER_CLOSED, 0, NULL) == ZX_OK;
}

static inline void write_text(int fd, const char* text) {
  ASSERT_EQ(write(fd, text, strlen(text)), (ssize_t)strlen(text));
}

static inline void write_file(const char* path, const char* text, mode_t mode) {
  int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, mode);
  ASSERT_GE(fd, 0);
  write_text(fd, text);
  ASSERT_EQ(close(fd), 0);
}

static inline const char* read_file(const char* path) {
  int fd = open(path, O_RDONLY);
  ASSERT_GE(fd, 0);
  const char* text = read_all(fd);
  close(fd);
  return text;
}

static inline fdio_ns_t* installed(void) {
  fdio_ns_t* ns;
  ASSERT_OK(fdio_ns_get_installed(&ns));
  return ns;
}

static char scratch_folder[] = "/tmp/zirconia-test-XXXXXX";
static pid_t scratch_owner;

static inline int remove_entry(const char* path, __UNUSED const struct stat* facts,
                               __UNUSED int kind, __UNUSED struct FTW* position) {
  return remove(path);
}

static inline void remove_scratch(void) {
  if (getpid() == scratch_owner) {
    nftw(scratch_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  }
}

// The path of `name` in a host folder that lasts as long as the case, until the next call.
static inline const char* scratch(const char* name) {
  static char path[PATH_MAX];
  if (!scratch_owner) {
    ASSERT_NONNULL(mkdtemp(scratch_folder));
    scratch_owner = getpid();
    atexit(remove_scratch);
  }
  snprintf(path, sizeof(path), "%s/%s", scratch_folder, name);
  return path;
}

// Binds the scratch folder at /bound.
static inline void bind_scratch(void) {
  int folder = open(scratch(""), O_RDONLY | O_DIRECTORY);
  ASSERT_OK(fdio_ns_bind_fd(installed(), "/bound", folder));
  close(folder);
}

#endif  // C_TESTS_FDIO_SUPPORT_H_
