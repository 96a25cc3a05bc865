// What the tests of the memory system share.

#ifndef C_TESTS_MEMORY_SUPPORT_H_
#define C_TESTS_MEMORY_SUPPORT_H_

#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/stat.h>

#include "kernel.h"

#define PAGE ((uint64_t)4096)
#define MIB ((uint64_t)1 << 20)
#define TIB ((uint64_t)1 << 40)
#define READ_WRITE (ZX_VM_PERM_READ | ZX_VM_PERM_WRITE)
#define CAN_MAP_ALL (ZX_VM_CAN_MAP_READ | ZX_VM_CAN_MAP_WRITE | ZX_VM_CAN_MAP_SPECIFIC)

static inline zx_handle_t new_vmo(uint64_t size, uint32_t options) {
  zx_handle_t vmo;
  ASSERT_OK(zx_vmo_create(size, options, &vmo));
  return vmo;
}

static inline zx_handle_t new_child(zx_handle_t vmo, uint32_t options, uint64_t offset,
                                    uint64_t size) {
  zx_handle_t child;
  ASSERT_OK(zx_vmo_create_child(vmo, options, offset, size, &child));
  return child;
}

static inline zx_handle_t snapshot(zx_handle_t vmo, uint64_t size) {
  return new_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, size);
}

static inline void put(zx_handle_t vmo, uint64_t offset, uint8_t byte) {
  ASSERT_OK(zx_vmo_write(vmo, &byte, offset, 1));
}

static inline uint8_t get(zx_handle_t vmo, uint64_t offset) {
  uint8_t byte;
  ASSERT_OK(zx_vmo_read(vmo, &byte, offset, 1));
  return byte;
}

// A VMO in which page N starts with the byte N + 1.
static inline zx_handle_t numbered_vmo(uint64_t pages, uint32_t options) {
  zx_handle_t vmo = new_vmo(pages * PAGE, options);
  for (uint64_t page = 0; page < pages; page++) {
    put(vmo, page * PAGE, (uint8_t)(page + 1));
  }
  return vmo;
}

static inline zx_status_t op(zx_handle_t vmo, uint32_t code, uint64_t offset, uint64_t size) {
  return zx_vmo_op_range(vmo, code, offset, size, NULL, 0);
}

static inline zx_info_vmo_t vmo_info(zx_handle_t vmo) {
  zx_info_vmo_t info;
  ASSERT_OK(zx_object_get_info(vmo, ZX_INFO_VMO, &info, sizeof(info), NULL, NULL));
  return info;
}

static inline uint64_t size_of(zx_handle_t vmo) {
  uint64_t size;
  ASSERT_OK(zx_vmo_get_size(vmo, &size));
  return size;
}

static inline uint64_t stream_size_of(zx_handle_t vmo) {
  uint64_t size;
  ASSERT_OK(zx_vmo_get_stream_size(vmo, &size));
  return size;
}

static inline volatile uint8_t* map(zx_handle_t vmo, zx_vm_option_t options, uint64_t size) {
  zx_vaddr_t address;
  ASSERT_OK(zx_vmar_map(zx_vmar_root_self(), options, 0, vmo, 0, size, &address));
  return (volatile uint8_t*)address;
}

static inline void unmap(volatile uint8_t* bytes, uint64_t size) {
  ASSERT_OK(zx_vmar_unmap(zx_vmar_root_self(), (zx_vaddr_t)bytes, size));
}

static __thread sigjmp_buf probe_exit;

static inline void leave_probe(int signal) { siglongjmp(probe_exit, signal); }

// Whether an access goes through without a fault.
static inline bool probe(volatile uint8_t* byte, bool writing) {
  struct sigaction action = {.sa_handler = leave_probe}, old[2];
  sigaction(SIGSEGV, &action, &old[0]);
  sigaction(SIGBUS, &action, &old[1]);
  volatile bool done = false;
  if (sigsetjmp(probe_exit, 1) == 0) {
    uint8_t value = *byte;
    if (writing) {
      *byte = value;
    }
    done = true;
  }
  sigaction(SIGSEGV, &old[0], NULL);
  sigaction(SIGBUS, &old[1], NULL);
  return done;
}

static inline bool can_read(volatile uint8_t* byte) { return probe(byte, false); }
static inline bool can_write(volatile uint8_t* byte) { return probe(byte, true); }

// The bytes that the host has given to VMOs: those past the arena and its journals, in the one
// descriptor that is 4 EiB long.
static inline uint64_t host_bytes(void) {
  static int fd = 1023;
  struct stat status;
  zx_job_default();
  while (fstat(fd, &status) != 0 || status.st_size != (off_t)1 << 62) {
    ASSERT_GT(--fd, 2);
  }
  uint64_t bytes = 0;
  for (off_t hole = (off_t)1 << 48, data; (data = lseek(fd, hole, SEEK_DATA)) > 0;) {
    hole = lseek(fd, data, SEEK_HOLE);
    bytes += (uint64_t)(hole - data);
  }
  return bytes;
}

// A forked child that does as it is told, so that a test can look through another process's eyes.
typedef struct peer {
  pid_t pid;
  int orders[2], answers[2];
} peer_t;

typedef struct peer_order {
  long (*task)(volatile uint8_t*);
  volatile uint8_t* argument;
} peer_order_t;

static inline void serve_orders(void* argument) {
  peer_t* peer = argument;
  close(peer->orders[1]);
  for (peer_order_t order; read(peer->orders[0], &order, sizeof(order)) > 0;) {
    long answer = order.task(order.argument);
    ASSERT_EQ(write(peer->answers[1], &answer, sizeof(answer)), (ssize_t)sizeof(answer));
  }
}

static inline peer_t start_peer(void) {
  peer_t peer;
  ASSERT_EQ(pipe(peer.orders) + pipe(peer.answers), 0);
  peer.pid = test_fork(serve_orders, &peer);
  close(peer.answers[1]);
  return peer;
}

static inline long ask(peer_t peer, long (*task)(volatile uint8_t*), volatile uint8_t* argument) {
  peer_order_t order = {task, argument};
  long answer;
  ASSERT_EQ(write(peer.orders[1], &order, sizeof(order)), (ssize_t)sizeof(order));
  ASSERT_EQ(read(peer.answers[0], &answer, sizeof(answer)), (ssize_t)sizeof(answer));
  return answer;
}

static inline void stop_peer(peer_t peer) {
  close(peer.orders[1]);
  EXPECT_EQ(test_wait(peer.pid), 0);
}

// The byte, or -1 if reading it faults.
static inline long peek(volatile uint8_t* byte) { return can_read(byte) ? *byte : -1; }

static inline long increment(volatile uint8_t* byte) { return ++*byte; }

static inline uint32_t next_random(uint64_t* state, uint32_t bound) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return (uint32_t)(*state >> 33) % bound;
}

#endif  // C_TESTS_MEMORY_SUPPORT_H_
