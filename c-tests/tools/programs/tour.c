// A sound program that does whatever is hard on a tool, and the bugs that a tool must still find.

#include <fcntl.h>
#include <lib/fdio/io.h>
#include <lib/fdio/namespace.h>
#include <lib/fdio/spawn.h>
#include <linux/userfaultfd.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <threads.h>

#include "kernel.h"

enum { kPage = 4096 };

static char* map(zx_handle_t vmar, zx_handle_t vmo, size_t size) {
  zx_vaddr_t address;
  ASSERT_OK(zx_vmar_map(vmar, ZX_VM_PERM_READ | ZX_VM_PERM_WRITE, 0, vmo, 0, size, &address));
  return (char*)address;
}

static zx_handle_t channel_holding(const void* bytes, uint32_t size) {
  zx_handle_t near, far;
  ASSERT_OK(zx_channel_create(0, &near, &far));
  ASSERT_OK(zx_channel_write(near, 0, bytes, size, NULL, 0));
  ASSERT_OK(zx_handle_close(near));
  return far;
}

static void set_timers(void) {
  zx_handle_t timer, port;
  ASSERT_OK(zx_timer_create(0, ZX_CLOCK_MONOTONIC, &timer));
  ASSERT_OK(zx_port_create(0, &port));
  ASSERT_OK(zx_object_wait_async(timer, port, 7, ZX_TIMER_SIGNALED, 0));
  ASSERT_OK(zx_timer_set(timer, zx_deadline_after(ZX_MSEC(50)), 0));
  zx_port_packet_t packet;
  ASSERT_OK(zx_port_wait(port, ZX_TIME_INFINITE, &packet));
  EXPECT_EQ(packet.key, 7);
  EXPECT_EQ(packet.signal.observed, ZX_TIMER_SIGNALED);
}

static void pass_bad_pointers(void) {
  zx_handle_t vmo, channel = channel_holding("news", 4);
  ASSERT_OK(zx_vmo_create(kPage, 0, &vmo));
  char* read_only = mmap(NULL, kPage, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  void* const pointers[] = {BAD_POINTER, read_only, (void*)0xdead00000000dead, (void*)-2};
  for (int i = 0; i < 4; i++) {
    EXPECT_STATUS(zx_event_create(0, pointers[i]), ZX_ERR_INVALID_ARGS);
    EXPECT_STATUS(zx_channel_read(channel, 0, pointers[i], NULL, 4, 0, NULL, NULL),
                  ZX_ERR_INVALID_ARGS);
    EXPECT_NE(zx_vmo_read(vmo, pointers[i], 0, 4), ZX_OK);
  }
  EXPECT_NE(zx_vmo_write(vmo, BAD_POINTER, 0, 4), ZX_OK);
}

// Each message lands in memory that has held bytes which were never set.
static void pass_unset_bytes(void) {
  char* unset = malloc(64);
  zx_handle_t vmo, near, far;
  ASSERT_OK(zx_vmo_create(kPage, 0, &vmo));
  ASSERT_OK(zx_vmo_write(vmo, unset, 0, 64));
  ASSERT_OK(zx_channel_create(0, &near, &far));
  ASSERT_OK(zx_channel_write(near, 0, unset, 64, NULL, 0));
  char bytes[64];
  ASSERT_OK(zx_channel_read(far, 0, bytes, NULL, 64, 0, NULL, NULL));
  ASSERT_OK(zx_channel_write(near, 0, "news", 5, NULL, 0));
  ASSERT_OK(zx_channel_read(far, 0, unset, NULL, 64, 0, NULL, NULL));
  EXPECT_EQ(strcmp(unset, "news"), 0);
  free(unset);
}

static void use_vmars(void) {
  zx_handle_t vmo, vmar, snapshot;
  zx_vaddr_t base;
  const zx_vm_option_t can = ZX_VM_CAN_MAP_READ | ZX_VM_CAN_MAP_WRITE;
  ASSERT_OK(zx_vmar_allocate(zx_vmar_root_self(), can, 0, 1 << 20, &vmar, &base));
  ASSERT_OK(zx_vmo_create(kPage, 0, &vmo));
  char* bytes = map(vmar, vmo, kPage);
  bytes[0] = 1;
  ASSERT_OK(zx_vmo_create_child(vmo, ZX_VMO_CHILD_SNAPSHOT, 0, kPage, &snapshot));
  bytes[0] = 2;
  EXPECT_EQ(map(vmar, snapshot, kPage)[0], 1);
  ASSERT_OK(zx_vmar_destroy(vmar));
}

static int use_files(__UNUSED void* unused) {
  int fd;
  zx_handle_t socket;
  char text[5];
  ASSERT_OK(fdio_pipe_half(&fd, &socket));
  ASSERT_OK(zx_socket_write(socket, 0, "news", 5, NULL));
  ASSERT_EQ(read(fd, text, sizeof(text)), 5);
  EXPECT_EQ(strcmp(text, "news"), 0);
  return close(fd);
}

static void serve_a_folder(void) {
  fdio_ns_t* names;
  const int folder = open("/", O_RDONLY | O_DIRECTORY);
  ASSERT_OK(fdio_ns_get_installed(&names));
  ASSERT_OK(fdio_ns_bind_fd(names, "/served", folder));
  EXPECT_EQ(access("/served/.", F_OK), 0);
}

static void run_raw(__UNUSED uintptr_t first, __UNUSED uintptr_t second) {
  set_timers();
  zx_thread_exit();
}

static void leave_abruptly(__UNUSED void* unused) { zx_thread_exit(); }

static void exit_threads(void) {
  enum { kStackSize = 64 * kPage };
  zx_handle_t thread, stack;
  ASSERT_OK(zx_vmo_create(kStackSize, 0, &stack));
  const uintptr_t top = (uintptr_t)map(zx_vmar_root_self(), stack, kStackSize) + kStackSize;
  ASSERT_OK(zx_thread_create(zx_process_self(), "raw", 3, 0, &thread));
  ASSERT_OK(zx_thread_start(thread, (uintptr_t)run_raw, top - 8, 0, 0));
  await_signals(thread, ZX_THREAD_TERMINATED);
  test_thread_join(test_thread_start(leave_abruptly, NULL));
}

// It is more than a transaction's log holds in the arena.
static void send_many_handles(void) {
  zx_handle_t near, far, events[ZX_CHANNEL_MAX_MSG_HANDLES];
  ASSERT_OK(zx_channel_create(0, &near, &far));
  for (size_t i = 0; i < ZX_CHANNEL_MAX_MSG_HANDLES; i++) {
    events[i] = new_event();
  }
  ASSERT_OK(zx_channel_write(near, 0, NULL, 0, events, ZX_CHANNEL_MAX_MSG_HANDLES));
}

static void start_threads(void) {
  thrd_t threads[3];
  for (int i = 0; i < 3; i++) {
    ASSERT_EQ(thrd_create(&threads[i], use_files, NULL), thrd_success);
  }
  for (int i = 0, result; i < 3; i++) {
    ASSERT_EQ(thrd_join(threads[i], &result), thrd_success);
    EXPECT_EQ(result, 0);
  }
}

static void spin(void* is_over) {
  while (!atomic_load((atomic_bool*)is_over)) {
    sched_yield();
  }
}

static void suspend_a_thread(void) {
  atomic_bool is_over = false;
  test_thread_t* thread = test_thread_start(spin, &is_over);
  for (int round = 0; round < 5; round++) {
    zx_handle_t token;
    ASSERT_OK(zx_task_suspend(thread->handle, &token));
    await_signals(thread->handle, ZX_THREAD_SUSPENDED);
    ASSERT_OK(zx_handle_close(token));
    await_signals(thread->handle, ZX_THREAD_RUNNING);
  }
  atomic_store(&is_over, true);
  test_thread_join(thread);
}

static void answer(void* channel) {
  set_timers();
  EXPECT_OK(zx_channel_write(*(zx_handle_t*)channel, 0, "news", 5, NULL, 0));
}

static void fork_a_child(void) {
  zx_handle_t near, far;
  char text[5];
  ASSERT_OK(zx_channel_create(0, &near, &far));
  EXPECT_EQ(test_wait(test_fork(answer, &far)), 0);
  ASSERT_OK(zx_channel_read(near, 0, text, NULL, 5, 0, NULL, NULL));
  EXPECT_EQ(strcmp(text, "news"), 0);
}

ROLE(timers) { set_timers(); }
ROLE(idle) { zx_nanosleep(ZX_TIME_INFINITE); }

static int64_t return_code_of(zx_handle_t process) {
  zx_info_process_t info;
  await_signals(process, ZX_PROCESS_TERMINATED);
  ASSERT_OK(zx_object_get_info(process, ZX_INFO_PROCESS, &info, sizeof(info), NULL, NULL));
  return info.return_code;
}

static void spawn_children(void) {
  const zx_handle_t job = ZX_HANDLE_INVALID;
  zx_handle_t child;
  ASSERT_OK(fdio_spawn(job, FDIO_SPAWN_CLONE_ALL, test_program(), ROLE_ARGV("timers"), &child));
  EXPECT_EQ(return_code_of(child), 0);
  ASSERT_OK(fdio_spawn(job, FDIO_SPAWN_CLONE_ALL, test_program(), ROLE_ARGV("idle"), &child));
  ASSERT_OK(zx_task_kill(child));
  EXPECT_EQ(return_code_of(child), ZX_TASK_RETCODE_SYSCALL_KILL);
  EXPECT_STATUS(fdio_spawn(job, FDIO_SPAWN_CLONE_ALL, "/absent", ROLE_ARGV("idle"), &child),
                ZX_ERR_NOT_FOUND);
}

TEST(tour) {
  set_timers();
  pass_bad_pointers();
  pass_unset_bytes();
  use_vmars();
  start_threads();
  suspend_a_thread();
  fork_a_child();
  spawn_children();
  send_many_handles();
  exit_threads();
  serve_a_folder();
}

enum { kPages = 4 };
static zx_handle_t pager, pager_port, paged;

// Fills each page with one more than its number.
static void supply_pages(__UNUSED void* unused) {
  zx_port_packet_t packet;
  while (zx_port_wait(pager_port, ZX_TIME_INFINITE, &packet) == ZX_OK &&
         packet.type == ZX_PKT_TYPE_PAGE_REQUEST) {
    const uint64_t offset = packet.page_request.offset;
    zx_handle_t page;
    ASSERT_OK(zx_vmo_create(kPage, 0, &page));
    ASSERT_OK(zx_vmo_write(page, &(char){1 + offset / kPage}, 0, 1));
    ASSERT_OK(zx_pager_supply_pages(pager, paged, offset, kPage, page, 0));
  }
}

static char* map_paged(void) {
  ASSERT_OK(zx_pager_create(0, &pager));
  ASSERT_OK(zx_port_create(0, &pager_port));
  ASSERT_OK(zx_pager_create_vmo(pager, 0, pager_port, 0, kPages * kPage, &paged));
  return map(zx_vmar_root_self(), paged, kPages * kPage);
}

static void write_in_child(void* bytes) { ((char*)bytes)[kPage] = 8; }

TEST(faults) {
  char* bytes = map_paged();
  test_thread_t* supplier = test_thread_start(supply_pages, NULL);
  EXPECT_EQ(bytes[0], 1);
  bytes[0] = 9;
  bytes[kPage + 1] = 9;
  EXPECT_EQ(bytes[kPage], 2);
  EXPECT_OK(zx_channel_read(channel_holding("news", 4), 0, bytes + 3 * kPage - 2, NULL, 4, 0, NULL,
                            NULL));
  EXPECT_EQ(memcmp(bytes + 3 * kPage - 2, "news", 4), 0);

  // The clone's pages are its parent's until it writes them.
  zx_handle_t clone;
  ASSERT_OK(
      zx_vmo_create_child(paged, ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE, 0, 2 * kPage, &clone));
  char* cloned = map(zx_vmar_root_self(), clone, 2 * kPage);
  EXPECT_EQ(cloned[0], 9);
  cloned[0] = 5;
  EXPECT_EQ(bytes[0], 9);
  ASSERT_OK(zx_port_queue(pager_port, &(zx_port_packet_t){0}));
  test_thread_join(supplier);
  EXPECT_EQ(test_wait(test_fork(write_in_child, cloned)), 0);
  EXPECT_EQ(bytes[kPage], 2);
  EXPECT_EQ(cloned[kPage], 8);
}

// Succeeds if Linux lets a program write-protect shared memory with userfaultfd.
ROLE(userfaultfd) {
  enum { kUserModeOnly = 1, kProtectsSharedMemory = 1 << 12 };
  struct uffdio_api api = {.api = UFFD_API, .features = kProtectsSharedMemory};
  exit(ioctl(syscall(SYS_userfaultfd, kUserModeOnly), UFFDIO_API, &api) != 0);
}

// The rest are bugs. Sizes come from `argc`, so that the compiler does not find them first.

ROLE(overflow) {
  set_timers();
  volatile char* bytes = malloc(7 + argc);
  bytes[7 + argc] = 0;
  free((void*)bytes);
}

ROLE(crash) {
  pass_bad_pointers();
  *(volatile char*)((uintptr_t)BAD_POINTER * argc) = 0;
}

ROLE(crash_on_a_lost_page) {
  volatile char* bytes = map_paged();
  ASSERT_OK(zx_pager_detach_vmo(pager, paged));
  bytes[0] = 0;
}

ROLE(read_into_too_little) {
  char* bytes = malloc(7 + argc);
  zx_channel_read(channel_holding("twelve bytes", 12), 0, bytes, NULL, 12, 0, NULL, NULL);
  free(bytes);
}

ROLE(write_from_too_little) {
  char* bytes = calloc(1, 7 + argc);
  zx_handle_t vmo;
  ASSERT_OK(zx_vmo_create(kPage, 0, &vmo));
  zx_vmo_write(vmo, bytes, 0, 12);
  free(bytes);
}

ROLE(use_what_was_not_read) {
  char* bytes = malloc(7 + argc);
  zx_channel_read(channel_holding("news", 4), 0, bytes, NULL, 8, 0, NULL, NULL);
  puts(bytes[4] == 'x' ? "x" : "something else");
  free(bytes);
}

ROLE(leak) {
  set_timers();
  for (int i = 0; i < 10; i++) {
    zx_handle_close(channel_holding(calloc(1, 76 + argc), 4));
  }
}
