// A stream between two processes, beside a Unix socket and a bare ring. The three take turns.

#include "bench.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/socket.h>
#include <zircon/syscalls.h>

enum { kLargest = 64 * 1024, kRingSize = 256 * 1024, kPiecesInTurn = 2000, kStreamTurns = 15 };

// The floor: it holds as much as a socket, and each side spins on the other's count of bytes.
struct ring {
  _Alignas(128) atomic_size_t written;
  _Alignas(128) atomic_size_t read;
  _Alignas(128) char bytes[kRingSize];
};

static _Alignas(64) char buffer[kLargest];

struct stream {
  zx_handle_t handles[2];
  int fds[2];
  struct ring* ring;
  // How far this process has come in the ring, and how far it knows that it may go.
  size_t position, limit;
  size_t size;
};

static void zircon_write(void* argument) {
  struct stream* stream = argument;
  for (size_t done = 0, count = 0; done < stream->size; done += count, count = 0) {
    if (zx_socket_write(stream->handles[1], 0, buffer + done, stream->size - done, &count)) {
      CHECK_OK(zx_object_wait_one(stream->handles[1], ZX_SOCKET_WRITABLE, ZX_TIME_INFINITE, NULL));
    }
  }
}

static void zircon_read(void* argument) {
  struct stream* stream = argument;
  for (size_t done = 0, count = 0; done < stream->size; done += count, count = 0) {
    if (zx_socket_read(stream->handles[0], 0, buffer + done, stream->size - done, &count)) {
      CHECK_OK(zx_object_wait_one(stream->handles[0], ZX_SOCKET_READABLE, ZX_TIME_INFINITE, NULL));
    }
  }
}

static void unix_write(void* argument) {
  struct stream* stream = argument;
  CHECK(write(stream->fds[1], buffer, stream->size) == (ssize_t)stream->size);
}

static void unix_read(void* argument) {
  struct stream* stream = argument;
  CHECK(recv(stream->fds[0], buffer, stream->size, MSG_WAITALL) == (ssize_t)stream->size);
}

static void ring_write(void* argument) {
  struct stream* stream = argument;
  while (stream->position == stream->limit) {
    stream->limit = stream->ring->read + kRingSize;
  }
  memcpy(&stream->ring->bytes[stream->position % kRingSize], buffer, stream->size);
  stream->position += stream->size;
  atomic_store_explicit(&stream->ring->written, stream->position, memory_order_release);
}

static void ring_read(void* argument) {
  struct stream* stream = argument;
  while (stream->position == stream->limit) {
    stream->limit = stream->ring->written;
  }
  memcpy(buffer, &stream->ring->bytes[stream->position % kRingSize], stream->size);
  stream->position += stream->size;
  atomic_store_explicit(&stream->ring->read, stream->position, memory_order_release);
}

// A turn is long enough that what the writer had put by before it hardly counts.
static int pieces(const struct stream* stream) {
  return kPiecesInTurn + (int)(32 * kRingSize / stream->size);
}

static void write_in_turns(void* stream) {
  for (int turn = 0; turn < kStreamTurns; turn++) {
    repeat(pieces(stream), zircon_write, stream);
    repeat(pieces(stream), unix_write, stream);
    repeat(pieces(stream), ring_write, stream);
  }
}

static void compare(const char* what, size_t size) {
  struct stream stream = {.ring = shared_memory(sizeof(struct ring)), .size = size};
  CHECK_OK(zx_socket_create(0, &stream.handles[0], &stream.handles[1]));
  CHECK_OK(socketpair(AF_UNIX, SOCK_STREAM, 0, stream.fds));
  double ours[kStreamTurns], theirs[kStreamTurns], bare[kStreamTurns];
  pid_t writer = start_server(write_in_turns, &stream, 1);
  for (int turn = 0; turn < kStreamTurns; turn++) {
    ours[turn] = repeat(pieces(&stream), zircon_read, &stream);
    theirs[turn] = repeat(pieces(&stream), unix_read, &stream);
    bare[turn] = repeat(pieces(&stream), ring_read, &stream);
  }
  await_server(writer);
  double time = median(ours, kStreamTurns);
  report_faster(what, time, "ns", "SOCK_STREAM", median(theirs, kStreamTurns));
  report_within("  beside the floor", time, "ns", "shared-memory ring", median(bare, kStreamTurns));
}

int main(void) {
  if (processor_count() > 1) {
    memset(buffer, 1, sizeof(buffer));
    run_on(0);
    compare("Socket stream between processes, 256 B", 256);
    compare("Socket stream between processes, 4 KiB", 4096);
    compare("Socket stream between processes, 64 KiB", kLargest);
  }
  return 0;
}
