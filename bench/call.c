// A 64-byte request and its reply between two processes.

#include "bench.h"

#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <zircon/syscalls.h>

enum { kSize = 64, kSamples = 20000 };

// The floor: each side spins on a counter that follows the other's bytes.
struct mailbox {
  _Alignas(128) char bytes[kSize];
  atomic_uint sequence;
};

struct link {
  zx_handle_t channel[2];
  int socket[2];
  struct mailbox* mailboxes;
};

static void channel_serve(void* argument) {
  zx_handle_t channel = ((struct link*)argument)->channel[1];
  char message[kSize];
  for (;;) {
    CHECK_OK(zx_object_wait_one(channel, ZX_CHANNEL_READABLE, ZX_TIME_INFINITE, NULL));
    CHECK_OK(zx_channel_read(channel, 0, message, NULL, kSize, 0, NULL, NULL));
    CHECK_OK(zx_channel_write(channel, 0, message, kSize, NULL, 0));
  }
}

static void channel_call(void* argument) {
  char message[kSize] = {0};
  zx_channel_call_args_t args = {
      .wr_bytes = message, .rd_bytes = message, .wr_num_bytes = kSize, .rd_num_bytes = kSize};
  uint32_t bytes, handles;
  zx_handle_t channel = ((struct link*)argument)->channel[0];
  CHECK_OK(zx_channel_call(channel, 0, ZX_TIME_INFINITE, &args, &bytes, &handles));
}

static void socket_serve(void* argument) {
  int socket = ((struct link*)argument)->socket[1];
  char message[kSize];
  while (recv(socket, message, kSize, 0) == kSize) {
    CHECK(send(socket, message, kSize, 0) == kSize);
  }
}

static void socket_call(void* argument) {
  int socket = ((struct link*)argument)->socket[0];
  char message[kSize] = {0};
  CHECK(send(socket, message, kSize, 0) == kSize && recv(socket, message, kSize, 0) == kSize);
}

static void post(struct mailbox* mailbox, const char* message, unsigned sequence) {
  memcpy(mailbox->bytes, message, kSize);
  atomic_store_explicit(&mailbox->sequence, sequence, memory_order_release);
}

static void collect(struct mailbox* mailbox, char* message, unsigned sequence) {
  while (atomic_load_explicit(&mailbox->sequence, memory_order_acquire) != sequence) {
  }
  memcpy(message, mailbox->bytes, kSize);
}

static void floor_serve(void* argument) {
  struct mailbox* mailboxes = ((struct link*)argument)->mailboxes;
  char message[kSize];
  for (unsigned sequence = 1;; sequence++) {
    collect(&mailboxes[0], message, sequence);
    post(&mailboxes[1], message, sequence);
  }
}

static void floor_call(void* argument) {
  struct mailbox* mailboxes = ((struct link*)argument)->mailboxes;
  static char message[kSize];
  static unsigned sequence;
  post(&mailboxes[0], message, ++sequence);
  collect(&mailboxes[1], message, sequence);
}

struct timing {
  double typical, slowest_percent;
};

// The client runs on the first processor, and the server on the `nth`.
static struct timing round_trip(void (*serve)(void*), void (*call)(void*), struct link* link,
                                int nth) {
  static double samples[kSamples];
  run_on(0);
  pid_t server = start_server(serve, link, nth);
  double typical = measure(call, link);
  for (int i = 0; i < kSamples; i++) {
    double start = now_ns();
    call(link);
    samples[i] = now_ns() - start;
  }
  stop_server(server);
  run_on(-1);
  return (struct timing){typical, percentile(samples, kSamples, 0.99)};
}

int main(void) {
  struct link link;
  CHECK_OK(zx_channel_create(0, &link.channel[0], &link.channel[1]));
  CHECK_OK(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, link.socket));
  link.mailboxes = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  CHECK(link.mailboxes != MAP_FAILED);

  cpu_set_t cpus;
  CHECK_OK(sched_getaffinity(0, sizeof(cpus), &cpus));
  if (CPU_COUNT(&cpus) > 1) {
    struct timing ours = round_trip(channel_serve, channel_call, &link, 1);
    struct timing theirs = round_trip(socket_serve, socket_call, &link, 1);
    struct timing bare = round_trip(floor_serve, floor_call, &link, 1);
    report_faster("zx_channel_call, two CPUs", ours.typical, "ns", "SOCK_SEQPACKET",
                  theirs.typical);
    report_faster("  its 99th percentile", ours.slowest_percent, "ns", "SOCK_SEQPACKET",
                  theirs.slowest_percent);
    report_within("  beside the floor", ours.typical, "ns", "shared-memory handoff", bare.typical);
  }
  struct timing ours = round_trip(channel_serve, channel_call, &link, 0);
  struct timing theirs = round_trip(socket_serve, socket_call, &link, 0);
  report_faster("zx_channel_call, one CPU", ours.typical, "ns", "SOCK_SEQPACKET", theirs.typical);
  report_faster("  its 99th percentile", ours.slowest_percent, "ns", "SOCK_SEQPACKET",
                theirs.slowest_percent);
  return 0;
}
