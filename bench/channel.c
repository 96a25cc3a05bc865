// Channels within one process, beside Unix sockets.

#include "bench.h"

#include <stdint.h>
#include <string.h>
#include <sys/socket.h>
#include <zircon/syscalls.h>

struct pair {
  zx_handle_t channel[2];
  int socket[2];
  uint32_t size;
  zx_handle_t event;
};

static _Alignas(64) char outgoing[ZX_CHANNEL_MAX_MSG_BYTES],
    in_between[ZX_CHANNEL_MAX_MSG_BYTES], incoming[ZX_CHANNEL_MAX_MSG_BYTES];

static void channel_write_read(void* argument) {
  struct pair* pair = argument;
  uint32_t bytes, handles;
  CHECK_OK(zx_channel_write(pair->channel[0], 0, outgoing, pair->size, NULL, 0));
  CHECK_OK(zx_channel_read(pair->channel[1], 0, incoming, NULL, pair->size, 0, &bytes, &handles));
}

static void socket_write_read(void* argument) {
  struct pair* pair = argument;
  CHECK(send(pair->socket[0], outgoing, pair->size, 0) == pair->size);
  CHECK(recv(pair->socket[1], incoming, pair->size, 0) == pair->size);
}

static void copy_twice(void* argument) {
  struct pair* pair = argument;
  memcpy(in_between, outgoing, pair->size);
  __asm__ volatile("" : : "r"(in_between) : "memory");
  memcpy(incoming, in_between, pair->size);
  __asm__ volatile("" : : "r"(incoming) : "memory");
}

static void channel_pass_handle(void* argument) {
  struct pair* pair = argument;
  CHECK_OK(zx_channel_write(pair->channel[0], 0, outgoing, 8, &pair->event, 1));
  CHECK_OK(zx_channel_read(pair->channel[1], 0, incoming, &pair->event, 8, 1, NULL, NULL));
}

static void socket_pass_descriptor(void* argument) {
  struct pair* pair = argument;
  union {
    struct cmsghdr header;
    char room[CMSG_SPACE(sizeof(int))];
  } control = {.header = {.cmsg_len = CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS}};
  struct iovec bytes = {incoming, 8};
  struct msghdr message = {.msg_iov = &bytes,
                           .msg_iovlen = 1,
                           .msg_control = &control,
                           .msg_controllen = sizeof(control)};
  int fd = STDOUT_FILENO;
  memcpy(CMSG_DATA(&control.header), &fd, sizeof(fd));
  CHECK(sendmsg(pair->socket[0], &message, 0) == 8 && recvmsg(pair->socket[1], &message, 0) == 8);
  memcpy(&fd, CMSG_DATA(&control.header), sizeof(fd));
  close(fd);
}

static void channel_create_close(void* unused) {
  (void)unused;
  zx_handle_t ends[2];
  CHECK_OK(zx_channel_create(0, &ends[0], &ends[1]));
  zx_handle_close(ends[0]);
  zx_handle_close(ends[1]);
}

static void socket_create_close(void* unused) {
  (void)unused;
  int ends[2];
  CHECK_OK(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends));
  close(ends[0]);
  close(ends[1]);
}

static void compare_transfers(const char* what, struct pair* pair, uint32_t size) {
  pair->size = size;
  compare_in_turns(report_faster, what, channel_write_read, pair, "SOCK_SEQPACKET",
                   socket_write_read, pair);
  compare_in_turns(report_within, "  beside the floor", channel_write_read, pair, "two memcpys",
                   copy_twice, pair);
}

int main(void) {
  struct pair pair;
  memset(outgoing, 1, sizeof(outgoing));
  CHECK_OK(zx_channel_create(0, &pair.channel[0], &pair.channel[1]));
  CHECK_OK(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, pair.socket));
  CHECK_OK(zx_event_create(0, &pair.event));

  compare_transfers("Channel write and read, 64 B", &pair, 64);
  compare_transfers("Channel write and read, 64 KiB", &pair, ZX_CHANNEL_MAX_MSG_BYTES);
  compare_in_turns(report_faster, "Passing a handle", channel_pass_handle, &pair, "SCM_RIGHTS",
                   socket_pass_descriptor, &pair);
  compare_in_turns(report_faster, "Channel create and close", channel_create_close, NULL,
                   "socketpair", socket_create_close, NULL);
  return 0;
}
