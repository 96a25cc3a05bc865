// A 64-byte request and its reply, over a channel and over a Unix socket.

#ifndef BENCH_ECHO_H_
#define BENCH_ECHO_H_

#include "bench.h"

#include <sys/socket.h>
#include <zircon/syscalls.h>

enum { kEchoSize = 64 };

// The client has the first end of each pair.
struct link {
  zx_handle_t channel[2];
  int socket[2];
};

static inline struct link make_link(void) {
  struct link link;
  CHECK_OK(zx_channel_create(0, &link.channel[0], &link.channel[1]));
  CHECK_OK(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, link.socket));
  return link;
}

static inline void channel_answer(void* link) {
  zx_handle_t channel = ((struct link*)link)->channel[1];
  char message[kEchoSize];
  CHECK_OK(zx_object_wait_one(channel, ZX_CHANNEL_READABLE, ZX_TIME_INFINITE, NULL));
  CHECK_OK(zx_channel_read(channel, 0, message, NULL, kEchoSize, 0, NULL, NULL));
  CHECK_OK(zx_channel_write(channel, 0, message, kEchoSize, NULL, 0));
}

static inline void channel_call(void* link) {
  zx_handle_t channel = ((struct link*)link)->channel[0];
  char message[kEchoSize] = {0};
  zx_channel_call_args_t args = {.wr_bytes = message,
                                 .rd_bytes = message,
                                 .wr_num_bytes = kEchoSize,
                                 .rd_num_bytes = kEchoSize};
  uint32_t bytes, handles;
  CHECK_OK(zx_channel_call(channel, 0, ZX_TIME_INFINITE, &args, &bytes, &handles));
}

static inline void socket_answer(void* link) {
  int socket = ((struct link*)link)->socket[1];
  char message[kEchoSize];
  CHECK(recv(socket, message, kEchoSize, 0) == kEchoSize);
  CHECK(send(socket, message, kEchoSize, 0) == kEchoSize);
}

static inline void socket_call(void* link) {
  int socket = ((struct link*)link)->socket[0];
  char message[kEchoSize] = {0};
  CHECK(send(socket, message, kEchoSize, 0) == kEchoSize);
  CHECK(recv(socket, message, kEchoSize, 0) == kEchoSize);
}

#endif  // BENCH_ECHO_H_
