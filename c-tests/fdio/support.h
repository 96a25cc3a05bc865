// What the tests of libfdio share.

#ifndef C_TESTS_FDIO_SUPPORT_H_
#define C_TESTS_FDIO_SUPPORT_H_

#include <errno.h>
#include <fcntl.h>
#include <lib/fdio/spawn.h>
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

#endif  // C_TESTS_FDIO_SUPPORT_H_
