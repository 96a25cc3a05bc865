// Namespaces, the channels that they give out, and watchers.

#include <dirent.h>
#include <lib/fdio/directory.h>
#include <lib/fdio/private.h>
#include <lib/fdio/watcher.h>
#include <lib/zxio/null.h>

#include "kernel.h"
#include "support.h"

// Values of fuchsia.io/Flags.
enum { READABLE = 0xd3, DIRECTORY = 0x80000 };

// Binds a channel, and returns the end that a server would have.
static zx_handle_t bind_unserved(fdio_ns_t* ns, const char* path) {
  zx_handle_t client, server;
  ASSERT_OK(zx_channel_create(0, &client, &server));
  ASSERT_OK(fdio_ns_bind(ns, path, client));
  return server;
}

static zx_status_t try_bind(fdio_ns_t* ns, const char* path) {
  zx_handle_t client, server;
  ASSERT_OK(zx_channel_create(0, &client, &server));
  return fdio_ns_bind(ns, path, client);
}

TEST(binds_do_not_overlap) {
  fdio_ns_t* ns;
  ASSERT_OK(fdio_ns_create(&ns));
  zx_handle_t server = bind_unserved(ns, "/a/b"), other = bind_unserved(ns, "/a/bc/");
  EXPECT_STATUS(try_bind(ns, "/a/b"), ZX_ERR_ALREADY_EXISTS);
  EXPECT_STATUS(try_bind(ns, "/a"), ZX_ERR_ALREADY_EXISTS);
  EXPECT_STATUS(try_bind(ns, "/a/b/c"), ZX_ERR_NOT_SUPPORTED);
  EXPECT_STATUS(try_bind(ns, "relative"), ZX_ERR_INVALID_ARGS);
  EXPECT_TRUE(fdio_ns_is_bound(ns, "/a/bc"));
  EXPECT_FALSE(fdio_ns_is_bound(ns, "/a"));

  fdio_flat_namespace_t* flat;
  ASSERT_OK(fdio_ns_export(ns, &flat));
  ASSERT_EQ(flat->count, 2u);
  EXPECT_STREQ(flat->path[1], "/a/bc");
  fdio_ns_free_flat_ns(flat);

  ASSERT_OK(fdio_ns_unbind(ns, "/a/b"));
  EXPECT_STATUS(fdio_ns_unbind(ns, "/a/b"), ZX_ERR_NOT_FOUND);
  EXPECT_TRUE(peer_is_closed(server));
  ASSERT_OK(fdio_ns_destroy(ns));
  EXPECT_TRUE(peer_is_closed(other));
}

TEST(a_path_is_cleaned_as_text) {
  char clean[PATH_MAX];
  size_t length;
  bool is_directory;
  ASSERT_OK(__fdio_cleanpath("./../a//b/../c", clean, &length, &is_directory));
  EXPECT_STREQ(clean, "../a/c");
  EXPECT_TRUE(length == 6 && !is_directory);
  ASSERT_OK(__fdio_cleanpath("/../a/.", clean, &length, &is_directory));
  EXPECT_STREQ(clean, "/a");
  EXPECT_TRUE(is_directory);
}

TEST(a_service_connection_is_one_message_and_no_waiting) {
  zx_handle_t server = bind_unserved(installed(), "/svc"), client, request, received;
  ASSERT_OK(zx_channel_create(0, &client, &request));
  ASSERT_OK(fdio_service_connect_by_name("example.Echo", request));
  char message[256];
  uint32_t size;
  ASSERT_OK(zx_channel_read(server, 0, message, &received, sizeof(message), 1, &size, NULL));
  EXPECT_NONNULL(memmem(message, size, "example.Echo", 12));
  EXPECT_EQ(basic_info(received).related_koid, basic_info(client).koid);

  EXPECT_STATUS(fdio_service_connect("/no/such/service", received), ZX_ERR_NOT_FOUND);
  EXPECT_TRUE(peer_is_closed(client));
}

TEST(a_dead_server_gives_an_errno) {
  ASSERT_OK(zx_handle_close(bind_unserved(installed(), "/gone")));
  struct stat facts;
  EXPECT_ERRNO(open("/gone/file", O_RDONLY), EPIPE);
  EXPECT_ERRNO(stat("/gone", &facts), EPIPE);
}

TEST(the_ancestors_of_a_bind_exist) {
  int folder = open(scratch(""), O_RDONLY);
  ASSERT_OK(fdio_ns_bind_fd(installed(), "/not/on/host", folder));
  EXPECT_ERRNO(mkdir("/not", 0700), EEXIST);
  DIR* directory = opendir("/not/on");
  EXPECT_STREQ(readdir(directory)->d_name, ".");
  EXPECT_STREQ(readdir(directory)->d_name, "host");
  EXPECT_NULL(readdir(directory));
  write_text(openat(dirfd(directory), "host/file", O_WRONLY | O_CREAT, 0600), "through");
  EXPECT_STREQ(read_file(scratch("file")), "through");
  ASSERT_OK(fdio_ns_unbind(installed(), "/not/on/host"));
  EXPECT_ERRNO(access("/not", F_OK), ENOENT);
}

TEST(a_private_namespace_has_only_its_binds) {
  write_file(scratch("file"), "private", 0600);
  fdio_ns_t* ns;
  ASSERT_OK(fdio_ns_create(&ns));
  ASSERT_OK(fdio_ns_bind_fd(ns, "/data", open(scratch(""), O_RDONLY)));
  int root = fdio_ns_opendir(ns);
  ASSERT_OK(fdio_ns_chdir(ns));
  ASSERT_OK(fdio_ns_destroy(ns));
  EXPECT_STREQ(read_all(openat(root, "data/file", O_RDONLY)), "private");
  EXPECT_STREQ(read_file("data/../data/file"), "private");
  EXPECT_ERRNO(openat(root, "dev/null", O_RDONLY), ENOENT);
  EXPECT_ERRNO(open("/data/file", O_RDONLY), ENOENT);
}

static zx_status_t read_letter(zxio_t* io, const zx_iovec_t* vector, __UNUSED size_t count,
                               __UNUSED zxio_flags_t flags, size_t* actual) {
  *(char*)vector->buffer = (char)((zxio_storage_t*)io)->reserved.reserved[0];
  *actual = 1;
  return ZX_OK;
}

static zx_status_t open_letter(zxio_storage_t* storage, void* letter, const zxio_ops_t** out) {
  static zxio_ops_t ops;
  ops = zxio_default_ops, ops.readv = read_letter, *out = &ops;
  storage->reserved.reserved[0] = (uint64_t)(*(char*)letter)++;
  return ZX_OK;
}

TEST(a_local_entry_is_made_at_each_open) {
  char next = 'a', letter;
  ASSERT_OK(fdio_ns_bind_local(installed(), "/local/letters", open_letter, &next));
  int first = open("/local/letters", O_RDONLY), second = open("/local/letters", O_RDONLY);
  EXPECT_TRUE(read(second, &letter, 1) == 1 && letter == 'b');
  EXPECT_TRUE(read(first, &letter, 1) == 1 && letter == 'a');
}

TEST(paths_open_as_channels_on_either_side) {
  bind_scratch();
  write_file(scratch("file"), "text", 0600);
  const char* folders[] = {"/bound", strdup(scratch(""))};
  for (int i = 0; i < 2; i++) {
    zx_handle_t directory, file, request;
    int fd, folder;
    ASSERT_OK(zx_channel_create(0, &directory, &request));
    ASSERT_OK(fdio_open3(folders[i], READABLE | DIRECTORY, request));
    ASSERT_OK(zx_channel_create(0, &file, &request));
    ASSERT_OK(fdio_open_at(fdio_service_clone(directory), "file", 1, request));
    ASSERT_OK(fdio_fd_create(file, &fd));
    EXPECT_STREQ(read_all(fd), "text");

    // A directory that came as a handle keeps its rights, and has nothing above it.
    ASSERT_OK(fdio_fd_create(directory, &folder));
    EXPECT_ERRNO(openat(folder, "file", O_WRONLY), EACCES);
    EXPECT_ERRNO(openat(folder, "..", O_RDONLY), EINVAL);

    ASSERT_OK(fdio_open3_fd(folders[i], READABLE, &folder));
    EXPECT_STATUS(fdio_open3_fd_at(folder, "file", DIRECTORY, &fd), ZX_ERR_NOT_DIR);
    ASSERT_OK(fdio_open3_fd_at(folder, "file", READABLE, &fd));
    EXPECT_STREQ(read_all(fd), "text");
  }
}

static zx_status_t on_event(int folder, int event, const char* name, void* log) {
  if (strcmp(name, ".") != 0) {
    sprintf((char*)log + strlen(log), "%d%s ", event, name);
  }
  if (event == WATCH_EVENT_WAITING) {
    ASSERT_EQ(renameat(folder, "old", folder, "new"), 0);
  }
  return strcmp(name, "new") == 0 ? ZX_ERR_STOP : ZX_OK;
}

TEST(a_watcher_hears_what_is_there_and_what_changes) {
  bind_scratch();
  const char* folders[] = {"/bound", strdup(scratch(""))};
  for (int i = 0; i < 2; i++) {
    char log[64] = "";
    write_file(scratch("old"), "", 0600);
    int folder = open(folders[i], O_RDONLY);
    EXPECT_STATUS(fdio_watch_directory(folder, on_event, ZX_TIME_INFINITE, log), ZX_ERR_STOP);
    EXPECT_STREQ(log, "1old 3 2old 1new ");
    ASSERT_EQ(unlink(scratch("new")), 0);
  }
}

TEST(a_served_folder_outlasts_the_closing_of_every_descriptor) {
  bind_scratch();
  const int file = open("/bound/file", O_RDWR | O_CREAT, 0600);
  ASSERT_EQ(write(file, "kept", 4), 4);
  ASSERT_EQ(close_range(file + 1, ~0u, 0), 0);
  closefrom(file + 1);
  for (int fd = file + 1; fd < 1024; fd++) {
    EXPECT_EQ(close(fd), -1);
  }
  EXPECT_EQ(lockf(file, F_TLOCK, 1), 0);
  EXPECT_EQ(write(file, " open", 5), 5);
  EXPECT_STREQ(read_all(open("/bound/file", O_RDONLY)), "kept open");
}

TEST(a_fault_on_the_way_comes_before_a_name_that_is_too_long) {
  bind_scratch();
  ASSERT_EQ(symlink("loop", "/bound/loop"), 0);
  const struct {
    const char* folder;
    int error;
  } cases[] = {{"missing", ENOENT}, {"loop", ELOOP}, {".", ENAMETOOLONG}};
  for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
    char path[300];
    snprintf(path, sizeof(path), "/bound/%s/%0256d", cases[i].folder, 0);
    EXPECT_EQ(access(path, F_OK), -1);
    EXPECT_EQ(errno, cases[i].error);
  }
}
