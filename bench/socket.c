// A stream between two processes, beside a Unix socket.

#include "bench.h"

#include <sys/socket.h>
#include <zircon/syscalls.h>

enum { kLargest = 64 * 1024 };

static char buffer[kLargest];

struct stream {
  zx_handle_t handles[2];
  int fds[2];
  size_t size;
};

static void zircon_write_for_ever(void* argument) {
  struct stream* stream = argument;
  for (;;) {
    if (zx_socket_write(stream->handles[1], 0, buffer, stream->size, NULL) == ZX_ERR_SHOULD_WAIT) {
      CHECK_OK(zx_object_wait_one(stream->handles[1], ZX_SOCKET_WRITABLE, ZX_TIME_INFINITE, NULL));
    }
  }
}

static void zircon_read(void* argument) {
  struct stream* stream = argument;
  for (size_t left = stream->size, count = 0; left > 0; left -= count, count = 0) {
    if (zx_socket_read(stream->handles[0], 0, buffer, left, &count) != ZX_OK) {
      CHECK_OK(zx_object_wait_one(stream->handles[0], ZX_SOCKET_READABLE, ZX_TIME_INFINITE, NULL));
    }
  }
}

static void unix_write_for_ever(void* argument) {
  struct stream* stream = argument;
  for (;;) {
    CHECK(write(stream->fds[1], buffer, stream->size) > 0);
  }
}

static void unix_read(void* argument) {
  struct stream* stream = argument;
  CHECK(recv(stream->fds[0], buffer, stream->size, MSG_WAITALL) == (ssize_t)stream->size);
}

static double time_stream(void (*writer)(void*), void (*reader)(void*), struct stream* stream) {
  pid_t child = start_server(writer, stream, 1);
  double time = measure(reader, stream);
  stop_server(child);
  return time;
}

static void compare(const char* what, size_t size) {
  struct stream stream = {.size = size};
  CHECK_OK(zx_socket_create(0, &stream.handles[0], &stream.handles[1]));
  CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, stream.fds));
  double ours = time_stream(zircon_write_for_ever, zircon_read, &stream);
  report_faster(what, ours, "ns", "SOCK_STREAM",
                time_stream(unix_write_for_ever, unix_read, &stream));
}

int main(void) {
  run_on(0);
  compare("Socket stream between processes, 256 B", 256);
  compare("Socket stream between processes, 4 KiB", 4096);
  compare("Socket stream between processes, 64 KiB", kLargest);
}
