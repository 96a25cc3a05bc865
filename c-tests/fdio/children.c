// Descriptors and the namespace in a child, however it was started.

#include <lib/fdio/fd.h>
#include <lib/fdio/io.h>
#include <spawn.h>
#include <sys/wait.h>

#include "support.h"

static int ours, theirs;

static void make_socket(void) {
  zx_handle_t peer;
  ASSERT_OK(fdio_pipe_half(&ours, &peer));
  ASSERT_OK(fdio_fd_create(peer, &theirs));
}

// Everything that the child wrote to `theirs`.
static const char* output(void) {
  close(theirs);
  return read_all(ours);
}

static void copy_program(const char* from, const char* to) {
  char command[2 * PATH_MAX];
  snprintf(command, sizeof(command), "cp %s %s", from, to);
  ASSERT_EQ(system(command), 0);
}

static zx_handle_t spawn_onto_socket(uint32_t flags, const char* const* argv) {
  fdio_spawn_action_t actions[] = {give_fd(FDIO_SPAWN_ACTION_CLONE_FD, theirs, STDIN_FILENO),
                                   give_fd(FDIO_SPAWN_ACTION_CLONE_FD, theirs, STDOUT_FILENO)};
  return spawn_with(flags, argv, 2, actions);
}

TEST(a_program_that_knows_nothing_of_zircon_uses_its_stdio) {
  make_socket();
  zx_handle_t child =
      spawn_onto_socket(FDIO_SPAWN_CLONE_ALL, ARGV("/bin/sh", "-c", "head -n 1 | tr a-z A-Z"));
  write_text(ours, "quiet\n");
  EXPECT_EQ(join(child), 0);
  EXPECT_STREQ(output(), "QUIET\n");
}

TEST(such_a_program_sees_the_environment_that_it_was_given) {
  make_socket();
  EXPECT_EQ(join(spawn_onto_socket(FDIO_SPAWN_DEFAULT_LDSVC, ARGV("/usr/bin/env"))), 0);
  EXPECT_STREQ(output(), "");
}

// Nothing can be preloaded into the loader itself.
TEST(a_static_program_gets_its_stdio_relayed) {
  make_socket();
  zx_handle_t child = spawn_onto_socket(
      FDIO_SPAWN_DEFAULT_LDSVC, ARGV("/lib64/ld-linux-x86-64.so.2", "/usr/bin/head", "-n1"));
  write_text(ours, "relayed\n");
  EXPECT_EQ(join(child), 0);
  EXPECT_STREQ(output(), "relayed\n");
}

TEST(one_handle_can_serve_as_all_of_stdio) {
  zx_handle_t peer;
  ASSERT_OK(fdio_pipe_half(&ours, &peer));
  fdio_spawn_action_t action = give_handle(PA_HND(PA_FD, 5 | FDIO_FLAG_USE_FOR_STDIO), peer);
  join(spawn_with(FDIO_SPAWN_DEFAULT_LDSVC, ARGV("/bin/sh", "-c", "echo 1; echo 2 >&2; echo 5 >&5"),
                  1, &action));
  EXPECT_STREQ(read_all(ours), "1\n2\n5\n");
}

TEST(a_spawned_child_gets_the_binds_that_it_is_given) {
  bind_scratch();
  write_file("/bound/file", "seen", 0600);
  const char* const* argv =
      ARGV("/bin/sh", "-c", "test -f /bound/file; a=$?; test -f /added/file; exit $a$?");
  zx_handle_t directory;
  ASSERT_OK(fdio_fd_clone(open("/bound", O_RDONLY), &directory));
  fdio_spawn_action_t add = {.action = FDIO_SPAWN_ACTION_ADD_NS_ENTRY, .ns = {"/added", directory}};
  fdio_spawn_action_t share = {.action = FDIO_SPAWN_ACTION_CLONE_DIR, .dir = {"/bound"}};
  fdio_spawn_action_t miss = {.action = FDIO_SPAWN_ACTION_CLONE_DIR, .dir = {"/bou"}};
  EXPECT_EQ(join(spawn(argv)), 1);
  EXPECT_EQ(join(spawn_with(FDIO_SPAWN_DEFAULT_LDSVC, argv, 1, &add)), 10);
  EXPECT_EQ(join(spawn_with(FDIO_SPAWN_DEFAULT_LDSVC, argv, 1, &share)), 1);
  EXPECT_EQ(join(spawn_with(FDIO_SPAWN_DEFAULT_LDSVC, argv, 1, &miss)), 11);
}

TEST(a_spawned_child_writes_on_where_its_parent_left_off) {
  bind_scratch();
  int fd = creat("/bound/log", 0600);
  write_text(fd, "parent\n");
  fdio_spawn_action_t actions[] = {give_fd(FDIO_SPAWN_ACTION_CLONE_FD, fd, STDOUT_FILENO),
                                   give_fd(FDIO_SPAWN_ACTION_CLONE_FD, fd, STDERR_FILENO),
                                   give_fd(FDIO_SPAWN_ACTION_TRANSFER_FD, fd, 3)};
  join(spawn_with(FDIO_SPAWN_CLONE_ALL, ARGV("/bin/sh", "-c", "echo out; echo err >&2"), 3,
                  actions));
  EXPECT_STREQ(read_file("/bound/log"), "parent\nout\nerr\n");
}

static zx_status_t try_script(const char* text, char* message) {
  write_file("/bound/script", text, 0700);
  return fdio_spawn_etc(0, FDIO_SPAWN_CLONE_ALL, "/bound/script", ARGV("name"), NULL, 0, NULL, NULL,
                        message);
}

TEST(programs_and_scripts_run_from_a_bind) {
  bind_scratch();
  make_socket();
  copy_program("/bin/echo", "/bound/echo");
  write_file("/bound/inner", "#!/bound/echo  two words \n", 0700);
  write_file("/bound/outer", "#! /bound/inner", 0700);
  EXPECT_EQ(join(spawn_onto_socket(FDIO_SPAWN_CLONE_ALL, ARGV("/bound/outer", "last"))), 0);
  EXPECT_EQ(
      join(spawn_onto_socket(FDIO_SPAWN_CLONE_ALL, ARGV("/bin/sh", "-c", "cd /bound; ./inner"))),
      0);
  EXPECT_STREQ(output(), "two words /bound/inner /bound/outer last\ntwo words ./inner\n");

  char message[FDIO_SPAWN_ERR_MSG_MAX_LENGTH], long_line[3000] = "#!";
  EXPECT_STATUS(try_script("#!/bound/script\n", message), ZX_ERR_IO_INVALID);
  EXPECT_STATUS(try_script("#!  \n", message), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(try_script("#!/missing\n", message), ZX_ERR_INTERNAL);
  EXPECT_NONNULL(strstr(message, "'/missing'"));
  EXPECT_STATUS(try_script("#!resolve name\n", message), ZX_ERR_INTERNAL);
  memset(long_line + 2, 'x', sizeof(long_line) - 3);
  EXPECT_STATUS(try_script(long_line, message), ZX_ERR_OUT_OF_RANGE);
}

static zx_handle_t shell_vmo(void) {
  zx_handle_t vmo;
  ASSERT_OK(fdio_get_vmo_copy(open("/bin/sh", O_RDONLY), &vmo));
  return vmo;
}

static zx_status_t spawn_vmo(zx_handle_t vmo, zx_handle_t* child) {
  return fdio_spawn_vmo(0, FDIO_SPAWN_CLONE_ALL, vmo, ARGV("sh", "-c", "exit 9"), NULL, 0, NULL,
                        child, NULL);
}

TEST(a_program_runs_from_a_vmo) {
  zx_handle_t child, empty, event;
  ASSERT_OK(spawn_vmo(shell_vmo(), &child));
  EXPECT_EQ(join(child), 9);
  ASSERT_OK(zx_vmo_create(0, 0, &empty));
  ASSERT_OK(zx_event_create(0, &event));
  EXPECT_STATUS(spawn_vmo(empty, &child), ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(spawn_vmo(event, &child), ZX_ERR_WRONG_TYPE);
  EXPECT_STATUS(spawn_vmo(event, &child), ZX_ERR_BAD_HANDLE);
}

TEST(low_descriptors_are_not_the_servers) {
  bind_scratch();
  write_file("/bound/word", "bound\n", 0600);
  int held = open("/bound/word", O_RDONLY);
  for (int fd = 3; fd < 40; fd++) {
    ASSERT_TRUE(fd == held || dup2(STDERR_FILENO, fd) == fd);
  }
  EXPECT_STREQ(read_all(held), "bound\n");
  EXPECT_STREQ(read_file("/bound/word"), "bound\n");
}

TEST(linux_ways_of_starting_a_program_keep_everything) {
  bind_scratch();
  ASSERT_EQ(chdir("/bound"), 0);
  ASSERT_EQ(dup2(creat("log", 0600), 7), 7);
  write_file("word", "bound\n", 0600);
  char* argv[] = {"sh", "-c", "cat word >&7", NULL};

  for (int way = 0; way < 2; way++) {
    pid_t child = way ? vfork() : fork();
    if (child == 0) {
      execle("/bin/sh", argv[0], argv[1], argv[2], NULL, (char*[]){NULL});
      _exit(1);
    }
    EXPECT_EQ(test_wait(child), 0);
  }
  EXPECT_EQ(system(argv[2]), 0);
  FILE* pipe = popen("cat word", "r");
  EXPECT_STREQ(read_all(fileno(pipe)), "bound\n");
  EXPECT_EQ(pclose(pipe), 0);

  pid_t child;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "word", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, 7, STDOUT_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&actions, 3);
  ASSERT_EQ(posix_spawnp(&child, "cat", &actions, NULL, (char*[]){"cat", NULL}, environ), 0);
  EXPECT_EQ(test_wait(child), 0);
  EXPECT_EQ(posix_spawn(&child, "/bound/missing", &actions, NULL, argv, environ), ENOENT);
  EXPECT_STREQ(read_file("log"), "bound\nbound\nbound\nbound\n");
}

static void become_cat(void* input) {
  close(ours);
  dup2(*(int*)input, STDIN_FILENO);
  execlp("cat", "cat", NULL);
}

TEST(exec_closes_what_is_marked_so) {
  make_socket();
  int input[2];
  ASSERT_EQ(pipe2(input, O_CLOEXEC), 0);
  ASSERT_EQ(fcntl(theirs, F_SETFD, FD_CLOEXEC), 0);
  pid_t child = test_fork(become_cat, input);
  // The end comes while the child still runs.
  EXPECT_STREQ(output(), "");
  EXPECT_EQ(waitpid(child, NULL, WNOHANG), 0);
  close(input[1]);
  EXPECT_EQ(test_wait(child), 0);
}
