// poll, select and epoll over host and Zircon-backed descriptors at once.

#include <lib/fdio/io.h>
#include <lib/fdio/unsafe.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/time.h>

#include "kernel.h"
#include "support.h"

static int zircon, host[2];
static zx_handle_t peer;

static void make_both(void) {
  ASSERT_OK(fdio_pipe_half(&zircon, &peer));
  ASSERT_EQ(pipe(host), 0);
}

static void feed_socket(void) { ASSERT_OK(zx_socket_write(peer, 0, "z", 1, NULL)); }
static void feed_pipe(void) { write_text(host[1], "h"); }

static void drain(int fd) {
  char byte;
  ASSERT_EQ(read(fd, &byte, 1), 1);
}

static bool main_thread_sleeps(void) {
  char path[64];
  snprintf(path, sizeof(path), "/proc/self/task/%d/stat", getpid());
  return strstr(read_file(path), ") S ") != NULL;
}

static void feed_once_asleep(void* feed) {
  WAIT_UNTIL(main_thread_sleeps());
  ((void (*)(void))feed)();
}

TEST(poll_wakes_for_either_kind) {
  make_both();
  struct pollfd entries[] = {{zircon, POLLIN, 0}, {host[0], POLLIN, 0}, {-1, POLLIN, 0}};
  EXPECT_EQ(poll(entries, 3, 0), 0);
  EXPECT_EQ(poll(entries, 3, 5), 0);
  void (*feeders[])(void) = {feed_socket, feed_pipe};
  for (int i = 0; i < 2; i++) {
    test_thread_t* feeder = test_thread_start(feed_once_asleep, feeders[i]);
    EXPECT_EQ(poll(entries, 3, -1), 1);
    EXPECT_EQ(entries[i].revents, POLLIN);
    test_thread_join(feeder);
    drain(entries[i].fd);
  }
  ASSERT_OK(zx_handle_close(peer));
  entries[2].fd = 99;
  EXPECT_EQ(poll(entries, 3, -1), 2);
  EXPECT_EQ(entries[0].revents, POLLIN | POLLHUP);
  EXPECT_EQ(entries[2].revents, POLLNVAL);
}

TEST(select_keeps_only_what_is_ready) {
  make_both();
  feed_pipe();
  fd_set readable, writable;
  FD_ZERO(&readable);
  FD_SET(zircon, &readable);
  writable = readable;
  FD_SET(host[0], &readable);
  EXPECT_EQ(select(host[1], &readable, &writable, NULL, NULL), 2);
  EXPECT_FALSE(FD_ISSET(zircon, &readable));
  EXPECT_TRUE(FD_ISSET(host[0], &readable));
  EXPECT_TRUE(FD_ISSET(zircon, &writable));

  struct timeval timeout = {0, 2000};
  EXPECT_EQ(select(zircon + 1, &writable, NULL, NULL, &timeout), 0);
  EXPECT_EQ(timeout.tv_usec, 0);
}

static int watch(int instance, int operation, int fd, uint32_t events) {
  return epoll_ctl(instance, operation, fd,
                   &(struct epoll_event){events, {.u64 = 1000u + (unsigned)fd}});
}

// The descriptor of the one event, or -1 if there is none.
static int next_event(int instance, int timeout) {
  struct epoll_event events[4];
  int count = epoll_wait(instance, events, 4, timeout);
  ASSERT_TRUE(count == 0 || count == 1);
  return count ? (int)events[0].data.u64 - 1000 : -1;
}

TEST(epoll_is_level_triggered_by_default) {
  make_both();
  int instance = epoll_create1(0);
  ASSERT_EQ(watch(instance, EPOLL_CTL_ADD, zircon, EPOLLIN), 0);
  ASSERT_EQ(watch(instance, EPOLL_CTL_ADD, host[0], EPOLLIN), 0);
  EXPECT_ERRNO(watch(instance, EPOLL_CTL_ADD, zircon, EPOLLIN), EEXIST);
  EXPECT_EQ(next_event(instance, 0), -1);

  test_thread_t* feeder = test_thread_start(feed_once_asleep, feed_socket);
  EXPECT_EQ(next_event(instance, -1), zircon);
  test_thread_join(feeder);
  EXPECT_EQ(next_event(instance, 0), zircon);
  drain(zircon);
  feed_pipe();
  EXPECT_EQ(next_event(instance, 0), host[0]);
  drain(host[0]);

  feed_socket();
  EXPECT_EQ(poll(&(struct pollfd){instance, POLLIN, 0}, 1, 0), 1);
  ASSERT_EQ(close(zircon), 0);
  EXPECT_EQ(next_event(instance, 0), -1);
  EXPECT_TRUE(peer_is_closed(peer));
}

TEST(epoll_has_edges_and_single_shots) {
  make_both();
  int instance = epoll_create1(0);
  ASSERT_EQ(watch(instance, EPOLL_CTL_ADD, zircon, EPOLLIN | EPOLLET), 0);
  for (int round = 0; round < 2; round++) {
    feed_socket();
    EXPECT_EQ(next_event(instance, 0), zircon);
    EXPECT_EQ(next_event(instance, 0), -1);
    drain(zircon);
  }
  ASSERT_EQ(watch(instance, EPOLL_CTL_MOD, zircon, EPOLLOUT | EPOLLONESHOT), 0);
  EXPECT_EQ(next_event(instance, 0), zircon);
  write_text(zircon, "x");
  EXPECT_EQ(next_event(instance, 0), -1);
  ASSERT_EQ(watch(instance, EPOLL_CTL_DEL, zircon, 0), 0);
  EXPECT_ERRNO(watch(instance, EPOLL_CTL_MOD, zircon, EPOLLIN), ENOENT);
}

static void on_alarm(__UNUSED int signal) {}

TEST(a_signal_interrupts_a_read_and_a_poll) {
  make_both();
  char byte;
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
  setitimer(ITIMER_REAL, &(struct itimerval){{0, 10000}, {0, 10000}}, NULL);
  EXPECT_ERRNO(read(zircon, &byte, 1), EINTR);
  EXPECT_ERRNO(poll(&(struct pollfd){zircon, POLLIN, 0}, 1, -1), EINTR);
}

TEST(any_handle_can_be_polled) {
  zx_handle_t event = new_event();
  int fd = fdio_handle_fd(event, ZX_USER_SIGNAL_0, ZX_USER_SIGNAL_1, true);
  uint32_t pending;
  EXPECT_STATUS(fdio_wait_fd(fd, FDIO_EVT_ALL, &pending, 0), ZX_ERR_TIMED_OUT);
  ASSERT_OK(zx_object_signal(event, 0, ZX_USER_SIGNAL_1));
  ASSERT_OK(fdio_wait_fd(fd, FDIO_EVT_ALL, &pending, ZX_TIME_INFINITE));
  EXPECT_EQ(pending, (uint32_t)FDIO_EVT_WRITABLE);
  close(fd);
  EXPECT_OK(zx_handle_close(event));
}

TEST(a_loop_of_handles_can_wait_on_either_kind) {
  make_both();
  int fds[] = {zircon, host[0]};
  for (int round = 0; round < 4; round++) {
    fdio_t* io = fdio_unsafe_fd_to_io(fds[round % 2]);
    zx_handle_t handle;
    zx_signals_t wanted, observed;
    uint32_t events;
    fdio_unsafe_wait_begin(io, POLLIN, &handle, &wanted);
    EXPECT_STATUS(zx_object_wait_one(handle, wanted, 0, NULL), ZX_ERR_TIMED_OUT);
    round % 2 ? feed_pipe() : feed_socket();
    ASSERT_OK(zx_object_wait_one(handle, wanted, ZX_TIME_INFINITE, &observed));
    fdio_unsafe_wait_end(io, observed, &events);
    EXPECT_TRUE(events & POLLIN);
    fdio_unsafe_release(io);
    EXPECT_OK(fdio_wait_fd(fds[round % 2], FDIO_EVT_READABLE, NULL, 0));
    drain(fds[round % 2]);
  }
  EXPECT_NULL(fdio_unsafe_fd_to_io(99));
}
