// Descriptors made from handles, handles made from descriptors, and a program's own zxio objects.

#include <lib/fdio/fd.h>
#include <lib/fdio/fdio.h>
#include <lib/fdio/io.h>
#include <lib/fdio/unsafe.h>
#include <lib/zxio/null.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/uio.h>
#include <time.h>
#include <zircon/syscalls/log.h>

#include "kernel.h"
#include "support.h"

static int fd_of(zx_handle_t handle) {
  int fd;
  ASSERT_OK(fdio_fd_create(handle, &fd));
  return fd;
}

TEST(a_socket_is_a_pipe_that_goes_both_ways) {
  int fd, available;
  zx_handle_t peer;
  char text[8] = {0};
  struct stat facts;
  ASSERT_OK(fdio_pipe_half(&fd, &peer));
  ASSERT_EQ(fstat(fd, &facts), 0);
  EXPECT_TRUE(S_ISFIFO(facts.st_mode));
  EXPECT_ERRNO(lseek(fd, 0, SEEK_CUR), ESPIPE);
  EXPECT_ERRNO(pread(fd, text, 1, 0), ESPIPE);

  ASSERT_EQ(dprintf(fd, "%d.%.1f", 4, 2.5), 5);
  ASSERT_OK(zx_socket_read(peer, 0, text, sizeof(text), NULL));
  EXPECT_STREQ(text, "4.2.5");
  ASSERT_EQ(fcntl(fd, F_SETFL, O_NONBLOCK), 0);
  EXPECT_EQ(fcntl(fd, F_GETFL), O_RDWR | O_NONBLOCK);
  EXPECT_ERRNO(read(fd, text, 1), EAGAIN);

  ASSERT_OK(zx_socket_write(peer, 0, "abc", 3, NULL));
  ASSERT_EQ(ioctl(fd, FIONREAD, &available), 0);
  EXPECT_EQ(available, 3);
  EXPECT_EQ(recv(fd, text, 2, MSG_PEEK), 2);
  ASSERT_OK(zx_handle_close(peer));
  EXPECT_STREQ(read_all(fd), "abc");
  EXPECT_ERRNO(write(fd, "x", 1), EPIPE);
}

TEST(a_datagram_stays_whole_across_vectors) {
  zx_handle_t ends[2];
  ASSERT_OK(zx_socket_create(ZX_SOCKET_DATAGRAM, &ends[0], &ends[1]));
  int from = fd_of(ends[0]), to = fd_of(ends[1]);
  char first[2], second[8];
  ASSERT_EQ(writev(from, (struct iovec[]){{"abc", 3}, {"de", 2}}, 2), 5);
  write_text(from, "next");
  ASSERT_EQ(readv(to, (struct iovec[]){{first, 2}, {second, 8}}, 2), 5);
  EXPECT_BYTES_EQ(second, "cde", 3);
  ASSERT_EQ(shutdown(from, SHUT_WR), 0);
  EXPECT_STREQ(read_all(to), "next");
}

static void read_a_mebibyte(void* fd) {
  static char bytes[1 << 20];
  EXPECT_EQ(recv(*(int*)fd, bytes, sizeof(bytes), MSG_WAITALL), (ssize_t)sizeof(bytes));
}

static void read_a_datagram_later(void* fd) {
  char byte;
  zx_nanosleep(zx_deadline_after(ZX_MSEC(200)));
  EXPECT_EQ(read(*(int*)fd, &byte, 1), 1);
}

TEST(a_datagram_that_does_not_fit_waits_without_spinning) {
  static char bytes[200000];
  zx_handle_t ends[2];
  ASSERT_OK(zx_socket_create(ZX_SOCKET_DATAGRAM, &ends[0], &ends[1]));
  int from = fd_of(ends[0]), to = fd_of(ends[1]);
  ASSERT_EQ(write(from, bytes, sizeof(bytes)), (ssize_t)sizeof(bytes));
  test_thread_t* reader = test_thread_start(read_a_datagram_later, &to);
  clock_t before = clock();
  EXPECT_EQ(write(from, bytes, sizeof(bytes)), (ssize_t)sizeof(bytes));
  EXPECT_TRUE(clock() - before < CLOCKS_PER_SEC / 10);
  test_thread_join(reader);
}

TEST(a_blocking_write_finishes) {
  static char bytes[1 << 20];
  int fd;
  zx_handle_t peer;
  ASSERT_OK(fdio_pipe_half(&fd, &peer));
  int other = fd_of(peer);
  test_thread_t* reader = test_thread_start(read_a_mebibyte, &other);
  EXPECT_EQ(write(fd, bytes, sizeof(bytes)), (ssize_t)sizeof(bytes));
  test_thread_join(reader);
}

TEST(a_vmo_is_a_file) {
  zx_handle_t vmo, exact, copy;
  ASSERT_OK(zx_vmo_create(4096, 0, &vmo));
  ASSERT_OK(zx_vmo_set_stream_size(vmo, 0));
  zx_koid_t koid = basic_info(vmo).koid;
  int fd = fd_of(vmo);
  write_text(fd, "hello, file");
  ASSERT_EQ(ftruncate(fd, 5), 0);
  ASSERT_OK(fdio_get_vmo_exact(fd, &exact));
  EXPECT_EQ(basic_info(exact).koid, koid);
  EXPECT_FALSE(basic_info(exact).rights & ZX_RIGHT_WRITE);
  ASSERT_OK(fdio_get_vmo_copy(fd, &copy));

  char* mapped = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  ASSERT_TRUE(mapped != MAP_FAILED);
  mapped[0] = 'J';
  ASSERT_EQ(munmap(mapped, 4096), 0);
  ASSERT_EQ(lseek(fd, 0, SEEK_SET), 0);
  EXPECT_STREQ(read_all(fd), "Jello");
  EXPECT_STREQ(read_all(fd_of(copy)), "hello");
  EXPECT_ERRNO(write(fd_of(exact), "x", 1), EBADF);
}

TEST(a_debuglog_gets_a_record_for_each_line) {
  zx_handle_t reader, writer;
  ASSERT_OK(zx_debuglog_create(zx_take_startup_handle(PA_RESOURCE), ZX_LOG_FLAG_READABLE, &reader));
  ASSERT_OK(zx_debuglog_create(ZX_HANDLE_INVALID, 0, &writer));
  int fd = fd_of(writer);
  EXPECT_TRUE(isatty(fd));
  FILE* stream = fdopen(fd, "w");
  fputs("one ", stream);
  fputs("line\n", stream);
  uint64_t room[ZX_LOG_RECORD_MAX / 8];
  zx_log_record_t* record = (zx_log_record_t*)room;
  ASSERT_GT(zx_debuglog_read(reader, 0, record, sizeof(room)), 0);
  EXPECT_EQ(record->datalen, 8);
  EXPECT_BYTES_EQ(record->data, "one line", 8);
}

TEST(other_handles_are_refused_and_consumed) {
  zx_handle_t ends[2];
  int fd;
  ASSERT_OK(zx_eventpair_create(0, &ends[0], &ends[1]));
  EXPECT_STATUS(fdio_fd_create(ends[0], &fd), ZX_ERR_NOT_SUPPORTED);
  EXPECT_TRUE(peer_is_closed(ends[1]));
  EXPECT_STATUS(fdio_fd_create(ZX_HANDLE_INVALID, &fd), ZX_ERR_BAD_HANDLE);
}

TEST(only_the_last_reference_can_be_transferred) {
  int fd;
  zx_handle_t peer, handle;
  size_t before = fdio_currently_allocated_fd_count();
  ASSERT_OK(fdio_pipe_half(&fd, &peer));
  int copies[] = {dup(fd), fcntl(fd, F_DUPFD_CLOEXEC, 20)};
  EXPECT_EQ(fdio_currently_allocated_fd_count(), before + 3);
  EXPECT_STATUS(fdio_fd_transfer(fd, &handle), ZX_ERR_UNAVAILABLE);
  EXPECT_ERRNO(close(fd), EBADF);
  ASSERT_OK(fdio_fd_transfer_or_clone(copies[0], &handle));
  ASSERT_OK(zx_handle_close(handle));
  ASSERT_OK(fdio_fd_transfer(copies[1], &handle));
  EXPECT_EQ(basic_info(handle).related_koid, basic_info(peer).koid);
  EXPECT_STATUS(fdio_fd_transfer(copies[1], &handle), ZX_ERR_INVALID_ARGS);
  EXPECT_EQ(fdio_currently_allocated_fd_count(), before);
}

TEST(every_way_of_closing_lets_go_of_the_handle) {
  int fds[4], null = open("/dev/null", O_RDONLY);
  zx_handle_t peers[4];
  for (int i = 0; i < 4; i++) {
    ASSERT_OK(fdio_pipe_half(&fds[i], &peers[i]));
  }
  ASSERT_EQ(dup2(null, fds[0]), fds[0]);
  ASSERT_EQ(fclose(fdopen(fds[1], "r")), 0);
  ASSERT_EQ(close_range(fds[2], fds[2], 0), 0);
  closefrom(fds[3]);
  for (int i = 0; i < 4; i++) {
    EXPECT_TRUE(peer_is_closed(peers[i]));
  }
  EXPECT_STREQ(read_all(fds[0]), "");
}

TEST(objects_move_between_numbers) {
  fdio_t* io = fdio_null_create();
  ASSERT_EQ(fdio_bind_to_fd(io, -1, 40), 40);
  EXPECT_EQ(write(40, "abc", 3), 3);
  fdio_t* back;
  ASSERT_OK(fdio_unbind_from_fd(40, &back));
  EXPECT_TRUE(back == io);
  EXPECT_ERRNO(fcntl(40, F_GETFD), EBADF);
  EXPECT_ERRNO(fdio_bind_to_fd(io, -1, -1), EINVAL);
  ASSERT_EQ(fdio_bind_to_fd(fdio_default_create(), 41, 0), 41);
  EXPECT_ERRNO(write(41, "abc", 3), ENOTSUP);

  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  ASSERT_OK(fdio_unbind_from_fd(ends[1], &io));
  ASSERT_EQ(fdio_bind_to_fd(io, 41, 0), 41);
  write_text(41, "host");
  close(41);
  EXPECT_STREQ(read_all(ends[0]), "host");
}

TEST(an_object_is_made_from_a_handle_with_enough_rights) {
  zx_handle_t ends[2];
  fdio_t* io;
  ASSERT_OK(zx_socket_create(0, &ends[0], &ends[1]));
  zx_handle_t opaque = without(ends[0], ZX_RIGHT_INSPECT), event = new_event();
  EXPECT_STATUS(fdio_create(opaque, &io), ZX_ERR_ACCESS_DENIED);
  EXPECT_STATUS(fdio_create(event, &io), ZX_ERR_NOT_SUPPORTED);
  EXPECT_FALSE(is_open(opaque) || is_open(event));
  EXPECT_STATUS(fdio_create(ZX_HANDLE_INVALID, &io), ZX_ERR_BAD_HANDLE);
  ASSERT_OK(fdio_create(ends[0], &io));
  size_t actual;
  ASSERT_OK(zxio_write(fdio_get_zxio(io), "abc", 3, 0, &actual));
  fdio_unsafe_release(io);
  EXPECT_STREQ(read_all(fd_of(ends[1])), "abc");

  ASSERT_OK(zx_channel_create(0, &ends[0], &ends[1]));
  zx_handle_close(ends[1]);
  EXPECT_STATUS(fdio_create(ends[0], &io), ZX_ERR_PEER_CLOSED);
}

TEST(binding_takes_the_number_or_the_first_free_one_and_a_failure_releases_the_object) {
  ASSERT_EQ(fdio_bind_to_fd(fdio_null_create(), 30, 50), 30);
  ASSERT_EQ(fdio_bind_to_fd(fdio_null_create(), -1, 30), 31);
  EXPECT_STREQ(read_all(31), "");
  int fd;
  zx_handle_t peer;
  fdio_t* io;
  ASSERT_OK(fdio_pipe_half(&fd, &peer));
  ASSERT_OK(fdio_unbind_from_fd(fd, &io));
  EXPECT_FALSE(peer_is_closed(peer));
  EXPECT_ERRNO(fdio_bind_to_fd(io, FDIO_MAX_FD, 0), EINVAL);
  EXPECT_TRUE(peer_is_closed(peer));
}

TEST(only_an_open_descriptor_that_is_idle_and_alone_gives_up_its_object) {
  int fd;
  zx_handle_t server, client;
  fdio_t* io;
  EXPECT_STATUS(fdio_unbind_from_fd(77, &io), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(fdio_get_service_handle(-1, &client), ZX_ERR_INVALID_ARGS);
  ASSERT_OK(fdio_transferable_fd(&fd, &server));
  int twins[] = {dup(fd), dup(fd)};
  EXPECT_STATUS(fdio_get_service_handle(twins[0], &client), ZX_ERR_UNAVAILABLE);
  EXPECT_ERRNO(fcntl(twins[0], F_GETFD), EBADF);
  EXPECT_STATUS(fdio_unbind_from_fd(twins[1], &io), ZX_ERR_UNAVAILABLE);
  fdio_t* busy = fdio_unsafe_fd_to_io(fd);
  EXPECT_STATUS(fdio_unbind_from_fd(fd, &io), ZX_ERR_UNAVAILABLE);
  fdio_unsafe_release(busy);
  EXPECT_TRUE(peer_is_closed(server));
}

TEST(a_new_object_is_null_until_the_table_is_full) {
  zxio_storage_t* storage;
  fdio_t* io = fdio_zxio_create(&storage);
  EXPECT_TRUE(fdio_get_zxio(io) == &storage->io);
  int fds[] = {fdio_bind_to_fd(io, -1, 0), fdio_fd_create_null()};
  for (int i = 0; i < 2; i++) {
    write_text(fds[i], "lost");
    EXPECT_STREQ(read_all(fds[i]), "");
  }
  struct rlimit limit;
  ASSERT_EQ(getrlimit(RLIMIT_NOFILE, &limit), 0);
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &(struct rlimit){fds[1] + 1, limit.rlim_max}), 0);
  EXPECT_ERRNO(fdio_fd_create_null(), EMFILE);
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &limit), 0);
}

TEST(a_transferable_descriptor_gives_its_channel_back) {
  int fd;
  zx_handle_t server, client;
  ASSERT_OK(fdio_transferable_fd(&fd, &server));
  fdio_t* io = fdio_unsafe_fd_to_io(fd);
  zx_handle_t borrowed = fdio_unsafe_borrow_channel(io);
  fdio_unsafe_release(io);
  ASSERT_OK(fdio_get_service_handle(fd, &client));
  EXPECT_EQ(client, borrowed);
  EXPECT_EQ(basic_info(client).related_koid, basic_info(server).koid);
  EXPECT_STATUS(fdio_get_service_handle(fdio_fd_create_null(), &client), ZX_ERR_NOT_SUPPORTED);
}

TEST(a_host_pipe_becomes_a_socket) {
  int ends[2];
  zx_handle_t reader, writer;
  ASSERT_EQ(pipe(ends), 0);
  ASSERT_OK(fdio_fd_transfer(ends[0], &reader));
  ASSERT_OK(fdio_fd_transfer(ends[1], &writer));
  ASSERT_OK(zx_socket_write(writer, 0, "through", 7, NULL));
  ASSERT_OK(zx_handle_close(writer));
  EXPECT_STREQ(read_all(fd_of(reader)), "through");
}

TEST(a_host_file_becomes_a_channel_or_a_vmo) {
  write_file(scratch("file"), "content", 0600);
  int fd = open(scratch("file"), O_RDONLY);
  zx_handle_t channel, vmo;
  ASSERT_OK(fdio_fd_clone(fd, &channel));
  EXPECT_EQ(basic_info(channel).type, ZX_OBJ_TYPE_CHANNEL);
  int served = fd_of(channel);
  EXPECT_STREQ(read_all(served), "content");
  EXPECT_ERRNO(write(served, "x", 1), EBADF);
  ASSERT_OK(fdio_get_vmo_copy(fd, &vmo));
  EXPECT_STREQ(read_all(fd_of(vmo)), "content");
  EXPECT_STATUS(fdio_get_vmo_exec(fd, &vmo), ZX_ERR_ACCESS_DENIED);
  ASSERT_OK(fdio_get_vmo_exact(fd, &vmo));
  write_file(scratch("file"), "changed", 0600);
  EXPECT_STREQ(read_all(fd_of(vmo)), "changed");
}

// An object of the program's own, which counts what is written to it.
typedef struct {
  zxio_t io;
  size_t written;
} counter_t;

static int closes, destroys;

static zx_status_t counter_writev(zxio_t* io, const zx_iovec_t* vector, size_t count,
                                  __UNUSED zxio_flags_t flags, size_t* actual) {
  for (*actual = 0; count > 0; count--) {
    *actual += vector++->capacity;
  }
  ((counter_t*)io)->written += *actual;
  return ZX_OK;
}

static zx_status_t counter_attr_get(zxio_t* io, zxio_node_attributes_t* attributes) {
  ZXIO_NODE_ATTR_SET(*attributes, content_size, ((counter_t*)io)->written);
  return ZX_OK;
}

static zx_status_t counter_ioctl(__UNUSED zxio_t* io, int request, int16_t* code,
                                 va_list arguments) {
  *va_arg(arguments, int*) = request + 1;
  *code = 0;
  return ZX_OK;
}

static zx_status_t counter_close(__UNUSED zxio_t* io) { return closes++, ZX_ERR_IO; }
static void counter_destroy(__UNUSED zxio_t* io) { destroys++; }

TEST(a_custom_object_starts_from_the_default_ops) {
  zxio_ops_t ops = zxio_default_ops;
  ops.writev = counter_writev, ops.attr_get = counter_attr_get, ops.ioctl = counter_ioctl;
  ops.close = counter_close, ops.destroy = counter_destroy;
  zxio_storage_t* storage;
  fdio_t* io = fdio_zxio_create(&storage);
  *(counter_t*)storage = (counter_t){.written = 0};
  zxio_init(&storage->io, &ops);
  EXPECT_TRUE(zxio_get_ops(fdio_get_zxio(io)) == &ops);

  int fd = fdio_bind_to_fd(io, -1, 0), answer;
  size_t actual;
  struct stat facts;
  write_text(fd, "four");
  ASSERT_OK(zxio_write(&storage->io, "ab", 2, 0, &actual));
  ASSERT_EQ(fstat(fd, &facts), 0);
  EXPECT_EQ(facts.st_size, 6);
  ASSERT_EQ(ioctl(fd, 41, &answer), 0);
  EXPECT_EQ(answer, 42);
  EXPECT_STATUS(zxio_read(&storage->io, &answer, 1, 0, &actual), ZX_ERR_WRONG_TYPE);
  EXPECT_ERRNO(shutdown(fd, SHUT_RD), ENOTSOCK);

  ASSERT_EQ(close(dup(fd)), 0);
  EXPECT_EQ(closes + destroys, 0);
  EXPECT_ERRNO(close(fd), EIO);
  EXPECT_EQ(closes, 1);
  EXPECT_EQ(destroys, 1);
}

TEST(zxio_works_without_a_descriptor) {
  zx_handle_t ours, theirs, handle;
  zxio_storage_t storage;
  zxio_signals_t observed;
  char text[4];
  size_t actual;
  ASSERT_OK(zx_socket_create(0, &ours, &theirs));
  ASSERT_OK(zxio_create(ours, &storage));
  EXPECT_STATUS(zxio_read(&storage.io, text, 4, 0, &actual), ZX_ERR_SHOULD_WAIT);
  ASSERT_OK(zx_socket_write(theirs, 0, "hi", 2, NULL));
  ASSERT_OK(zxio_wait_one(&storage.io, ZXIO_SIGNAL_READABLE, ZX_TIME_INFINITE, &observed));
  EXPECT_EQ(observed, ZXIO_SIGNAL_READABLE | ZXIO_SIGNAL_WRITABLE);
  ASSERT_OK(zxio_read(&storage.io, text, 4, 0, &actual));
  EXPECT_EQ(actual, 2u);
  ASSERT_OK(zxio_release(&storage.io, &handle));
  EXPECT_EQ(handle, ours);
  EXPECT_STATUS(zxio_read(&storage.io, text, 4, 0, &actual), ZX_ERR_BAD_HANDLE);
  zxio_destroy(&storage.io);
  EXPECT_FALSE(peer_is_closed(theirs));
}
