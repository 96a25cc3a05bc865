// What each flag and action of fdio_spawn gives the child, and what becomes of it on failure.

#include <lib/fdio/fd.h>
#include <lib/fdio/fdio.h>
#include <lib/fdio/io.h>
#include <zircon/dlfcn.h>
#include <zircon/fidl.h>
#include <zircon/utc.h>

#include "kernel.h"
#include "support.h"

static const uint32_t kLoader = FDIO_SPAWN_DEFAULT_LDSVC;

static zx_status_t try_shell(uint32_t flags, size_t count, const fdio_spawn_action_t* actions) {
  return fdio_spawn_etc(ZX_HANDLE_INVALID, flags, "/bin/sh", ARGV("sh", "-c", ":"), NULL, count,
                        actions, NULL, NULL);
}

static int64_t koid_or_zero(zx_handle_t handle) {
  return handle == ZX_HANDLE_INVALID ? 0 : (int64_t)basic_info(handle).koid;
}

// Exits with the flags whose effects it sees.
ROLE(report_flags) {
  const uint32_t job = zx_job_default() != ZX_HANDLE_INVALID ? FDIO_SPAWN_CLONE_JOB : 0;
  const uint32_t binds = access("/bound", F_OK) == 0 ? FDIO_SPAWN_CLONE_NAMESPACE : 0;
  const uint32_t stdio = fcntl(STDERR_FILENO, F_GETFD) >= 0 ? FDIO_SPAWN_CLONE_STDIO : 0;
  const uint32_t variables = getenv("INHERITED") ? FDIO_SPAWN_CLONE_ENVIRON : 0;
  const bool has_clock = koid_or_zero(zx_utc_reference_get()) == atoll(argv[1]);
  zx_process_exit(job | binds | stdio | variables | (has_clock ? FDIO_SPAWN_CLONE_UTC_CLOCK : 0));
}

TEST(each_flag_shares_one_thing) {
  char clock[24];
  snprintf(clock, sizeof(clock), "%ld", koid_or_zero(zx_utc_reference_get()));
  bind_scratch();
  setenv("INHERITED", "1", 1);
  uint32_t all = 0;
  const uint32_t flags[] = {0,
                            FDIO_SPAWN_CLONE_JOB,
                            FDIO_SPAWN_CLONE_NAMESPACE,
                            FDIO_SPAWN_CLONE_STDIO,
                            FDIO_SPAWN_CLONE_ENVIRON,
                            FDIO_SPAWN_CLONE_UTC_CLOCK};
  for (size_t i = 0; i < countof(flags); all |= flags[i++]) {
    EXPECT_EQ(join(spawn_with(flags[i], ROLE_ARGV("report_flags", clock), 0, NULL)), flags[i]);
  }
  EXPECT_EQ(join(spawn(ROLE_ARGV("report_flags", clock))), all);

  zx_handle_t child;
  ASSERT_OK(fdio_spawn_etc(ZX_HANDLE_INVALID, FDIO_SPAWN_CLONE_ALL, test_program(),
                           ROLE_ARGV("report_flags", clock), ARGV("OTHER=1"), 0, NULL, &child,
                           NULL));
  EXPECT_EQ(join(child), all & ~FDIO_SPAWN_CLONE_ENVIRON);
  fdio_spawn_action_t rival =
      give_handle(PA_CLOCK_UTC, duplicate(zx_utc_reference_get(), ZX_RIGHT_SAME_RIGHTS));
  EXPECT_STATUS(try_shell(FDIO_SPAWN_CLONE_UTC_CLOCK, 1, &rival), ZX_ERR_INVALID_ARGS);
}

TEST(closed_stdio_is_skipped_and_the_first_argument_is_the_name) {
  zx_handle_t child;
  char name[ZX_MAX_NAME_LEN];
  close(STDIN_FILENO);
  ASSERT_OK(fdio_spawn(ZX_HANDLE_INVALID, FDIO_SPAWN_CLONE_STDIO, "/bin/sh",
                       ARGV("alias", "-c", "test -e /proc/self/fd/2 && ! test -e /proc/self/fd/0"),
                       &child));
  ASSERT_OK(zx_object_get_property(child, ZX_PROP_NAME, name, sizeof(name)));
  EXPECT_STREQ(name, "alias");
  EXPECT_EQ(basic_info(child).related_koid, basic_info(zx_job_default()).koid);
  EXPECT_EQ(join(child), 0);
}

ROLE(report_loader) { zx_process_exit(koid_or_zero(dl_set_loader_service(ZX_HANDLE_INVALID))); }

static zx_handle_t loader_server, cloned_server;

// Reads one message with up to one handle.
static void receive(zx_handle_t channel, uint32_t message[64], zx_handle_t* handle) {
  await_signals(channel, ZX_CHANNEL_READABLE);
  ASSERT_OK(zx_channel_read(channel, 0, message, handle, 256, 1, NULL, NULL));
}

static void answer_clone(__UNUSED void* unused) {
  uint32_t message[64];
  receive(loader_server, message, &cloned_server);
  message[4] = ZX_OK;
  ASSERT_OK(zx_channel_write(loader_server, 0, message, 24, NULL, 0));
}

TEST(the_child_gets_a_connection_to_its_parents_loader_service) {
  zx_handle_t client, other, other_server;
  EXPECT_EQ(join(spawn_with(kLoader, ROLE_ARGV("report_loader"), 0, NULL)), 0);
  ASSERT_OK(zx_channel_create(0, &client, &loader_server));
  dl_set_loader_service(client);
  EXPECT_EQ(join(spawn_with(0, ROLE_ARGV("report_loader"), 0, NULL)), 0);
  test_thread_t* service = test_thread_start(answer_clone, NULL);
  int64_t given = join(spawn_with(kLoader, ROLE_ARGV("report_loader"), 0, NULL));
  test_thread_join(service);
  EXPECT_EQ(given, basic_info(cloned_server).related_koid);

  ASSERT_OK(zx_channel_create(0, &other, &other_server));
  fdio_spawn_action_t action = give_handle(PA_LDSVC_LOADER, other);
  EXPECT_EQ(join(spawn_with(kLoader, ROLE_ARGV("report_loader"), 1, &action)),
            basic_info(other_server).related_koid);
  zx_handle_close(loader_server);
  EXPECT_STATUS(try_shell(kLoader, 0, NULL), ZX_ERR_PEER_CLOSED);
}

// Plays /svc and fuchsia.process.Resolver, and answers with this program and a loader.
static void resolve_with_loader(void* svc) {
  uint32_t message[64] = {0};
  zx_handle_t resolver, given[2];
  receive(*(zx_handle_t*)svc, message, &resolver);
  EXPECT_NONNULL(memmem(message, sizeof(message), "fuchsia.process.Resolver", 24));
  receive(resolver, message, given);
  EXPECT_NONNULL(memmem(message, sizeof(message), "fuchsia-pkg://self", 18));
  memcpy(message + 4, (uint32_t[]){ZX_OK, FIDL_HANDLE_PRESENT, FIDL_HANDLE_PRESENT, 0}, 16);
  ASSERT_OK(fdio_get_vmo_copy(open(test_program(), O_RDONLY), &given[0]));
  ASSERT_OK(zx_channel_create(0, &given[1], &loader_server));
  ASSERT_OK(zx_channel_write(resolver, 0, message, 32, given, 2));
}

TEST(a_resolve_line_gets_a_program_and_its_loader_service_from_the_resolver) {
  zx_handle_t client, svc;
  ASSERT_OK(zx_channel_create(0, &client, &svc));
  ASSERT_OK(fdio_ns_bind(installed(), "/svc", client));
  write_file(scratch("stub"), "#!resolve fuchsia-pkg://self\n", 0700);
  test_thread_t* resolver = test_thread_start(resolve_with_loader, &svc);
  int64_t given =
      join(spawn_with(kLoader, ARGV(scratch("stub"), "--role", "report_loader"), 0, NULL));
  test_thread_join(resolver);
  EXPECT_EQ(given, basic_info(loader_server).related_koid);
}

// An action that binds a new folder, which holds only `file`.
static fdio_spawn_action_t add_folder(const char* prefix, const char* file) {
  zx_handle_t directory;
  ASSERT_EQ(mkdir(scratch(file), 0700), 0);
  int folder = open(scratch(file), O_RDONLY | O_DIRECTORY);
  close(openat(folder, file, O_CREAT | O_WRONLY, 0600));
  ASSERT_OK(fdio_fd_transfer(folder, &directory));
  return (fdio_spawn_action_t){.action = FDIO_SPAWN_ACTION_ADD_NS_ENTRY, .ns = {prefix, directory}};
}

TEST(the_first_entry_for_a_path_wins_and_cloned_ones_come_first) {
  bind_scratch();
  write_file("/bound/cloned", "", 0600);
  fdio_spawn_action_t actions[] = {add_folder("/bound", "usurper"), add_folder("/added", "first"),
                                   add_folder("/added", "second"),
                                   add_folder("/added/inner", "nested")};
  const char* script = "test -f /bound/cloned && test \"$(ls /added)\" = first";
  EXPECT_EQ(join(spawn_with(FDIO_SPAWN_CLONE_ALL, ARGV("/bin/sh", "-c", script), 4, actions)), 0);
}

TEST(a_descriptor_that_is_in_use_cannot_be_transferred_and_is_closed_all_the_same) {
  int fd;
  zx_handle_t peer;
  ASSERT_OK(fdio_pipe_half(&fd, &peer));
  int twin = dup(fd);
  fdio_spawn_action_t action = give_fd(FDIO_SPAWN_ACTION_TRANSFER_FD, fd, 5);
  EXPECT_STATUS(try_shell(kLoader, 1, &action), ZX_ERR_UNAVAILABLE);
  EXPECT_ERRNO(fcntl(fd, F_GETFD), EBADF);
  write_text(twin, "still open");
  EXPECT_STATUS(try_shell(kLoader, 1, &action), ZX_ERR_INVALID_ARGS);
  action.fd.local_fd = fdio_bind_to_fd(fdio_default_create(), -1, 0);
  EXPECT_STATUS(try_shell(kLoader, 1, &action), ZX_ERR_NOT_SUPPORTED);
}

TEST(a_bad_action_is_refused_and_the_others_are_consumed) {
  const fdio_spawn_action_t bad[] = {
      {.action = FDIO_SPAWN_ACTION_SET_NAME, .name = {NULL}},
      {.action = FDIO_SPAWN_ACTION_CLONE_DIR, .dir = {NULL}},
      {.action = FDIO_SPAWN_ACTION_CLONE_DIR, .dir = {"relative"}},
      {.action = FDIO_SPAWN_ACTION_CLONE_DIR, .dir = {"/trailing/"}},
      {.action = FDIO_SPAWN_ACTION_ADD_NS_ENTRY, .ns = {"/entry", ZX_HANDLE_INVALID}},
  };
  for (size_t i = 0; i < countof(bad); i++) {
    zx_handle_t ours, theirs;
    ASSERT_OK(zx_channel_create(0, &ours, &theirs));
    fdio_spawn_action_t actions[] = {
        bad[i], {.action = FDIO_SPAWN_ACTION_ADD_NS_ENTRY, .ns = {"/entry", theirs}}};
    EXPECT_STATUS(try_shell(kLoader, 2, actions), ZX_ERR_INVALID_ARGS);
    EXPECT_TRUE(peer_is_closed(ours));
  }
}

TEST(a_program_that_cannot_be_read_or_run_is_refused_within_the_messages_room) {
  zx_handle_t vmo;
  ASSERT_OK(fdio_get_vmo_copy(open("/bin/sh", O_RDONLY), &vmo));
  vmo = without(vmo, ZX_RIGHT_READ);
  EXPECT_STATUS(fdio_spawn_vmo(0, kLoader, vmo, ARGV("sh"), NULL, 0, NULL, NULL, NULL),
                ZX_ERR_ACCESS_DENIED);
  EXPECT_FALSE(is_open(vmo));
  write_file(scratch("plain"), "#!/bin/sh\n", 0600);
  EXPECT_STATUS(fdio_spawn(0, kLoader, scratch("plain"), ARGV("plain"), NULL),
                ZX_ERR_ACCESS_DENIED);

  char path[2001] = "", message[FDIO_SPAWN_ERR_MSG_MAX_LENGTH + 1];
  for (int i = 0; i < 400; i++) {
    strcat(path, "/none");
  }
  memset(message, 'x', sizeof(message));
  EXPECT_STATUS(fdio_spawn_etc(0, kLoader, path, ARGV("none"), NULL, 0, NULL, NULL, message),
                ZX_ERR_NOT_FOUND);
  EXPECT_EQ(strlen(message), FDIO_SPAWN_ERR_MSG_MAX_LENGTH - 1);
  EXPECT_EQ(message[FDIO_SPAWN_ERR_MSG_MAX_LENGTH], 'x');
}
