// Spawning, waiting for and killing processes.

#include <signal.h>
#include <sys/wait.h>

#include "support.h"

static zx_info_handle_basic_t basic(zx_handle_t handle) {
  zx_info_handle_basic_t info;
  ASSERT_OK(zx_object_get_info(handle, ZX_INFO_HANDLE_BASIC, &info, sizeof(info), NULL, NULL));
  return info;
}

ROLE(exit_with) { zx_process_exit(strtoll(argv[1], NULL, 0)); }
ROLE(return_int) { exit(atoi(argv[1])); }
ROLE(crash) { abort(); }
ROLE(sleep) { pause(); }

TEST(return_codes_keep_all_their_bits) {
  EXPECT_EQ(join(spawn(ROLE_ARGV("exit_with", "0x123456789abc0000"))), 0x123456789abc0000);
  EXPECT_EQ(join(spawn(ROLE_ARGV("return_int", "-70000"))), -70000);
  EXPECT_EQ(join(spawn(ARGV("/bin/sh", "-c", "exit 7"))), 7);
  EXPECT_EQ(join(spawn(ROLE_ARGV("crash"))), ZX_TASK_RETCODE_EXCEPTION_KILL);
}

static zx_handle_t only_thread(zx_handle_t process) {
  zx_koid_t koid;
  size_t count;
  ASSERT_OK(
      zx_object_get_info(process, ZX_INFO_PROCESS_THREADS, &koid, sizeof(koid), NULL, &count));
  ASSERT_EQ(count, 1);
  zx_handle_t thread;
  ASSERT_OK(zx_object_get_child(process, koid, ZX_RIGHT_SAME_RIGHTS, &thread));
  return thread;
}

TEST(a_plain_program_has_a_thread_that_ends_with_it) {
  zx_handle_t child = spawn(ARGV("/bin/sleep", "1000"));
  zx_handle_t thread = only_thread(child);
  EXPECT_OK(zx_object_wait_one(thread, ZX_THREAD_RUNNING, 0, NULL));
  ASSERT_OK(zx_task_kill(child));
  EXPECT_EQ(join(child), ZX_TASK_RETCODE_SYSCALL_KILL);
  EXPECT_OK(zx_object_wait_one(thread, ZX_THREAD_TERMINATED, 0, NULL));
}

ROLE(exit_with_thread_koid) {
  char byte;
  ASSERT_EQ(read(STDIN_FILENO, &byte, 1), 0);
  zx_process_exit((int64_t)basic(only_thread(zx_process_self())).koid);
}

TEST(the_initial_thread_is_the_same_before_and_after_its_first_call) {
  int gate[2];
  ASSERT_EQ(pipe2(gate, O_CLOEXEC), 0);
  fdio_spawn_action_t action = {.action = FDIO_SPAWN_ACTION_TRANSFER_FD,
                                .fd = {gate[0], STDIN_FILENO}};
  zx_handle_t child =
      spawn_with(FDIO_SPAWN_CLONE_ALL, ROLE_ARGV("exit_with_thread_koid"), 1, &action);
  zx_koid_t koid = basic(only_thread(child)).koid;
  close(gate[1]);
  EXPECT_EQ(join(child), (int64_t)koid);
}

TEST(a_killed_process_lets_go_of_its_handles) {
  zx_handle_t ours, theirs;
  ASSERT_OK(zx_channel_create(0, &ours, &theirs));
  fdio_spawn_action_t action = give_handle(PA_USER0, theirs);
  zx_handle_t child = spawn_with(FDIO_SPAWN_CLONE_ALL, ROLE_ARGV("sleep"), 1, &action);
  EXPECT_FALSE(peer_is_closed(ours));
  ASSERT_OK(zx_task_kill(child));
  EXPECT_EQ(join(child), ZX_TASK_RETCODE_SYSCALL_KILL);
  EXPECT_TRUE(peer_is_closed(ours));
}

ROLE(check_startup) {
  ASSERT_EQ(argc, 3);
  EXPECT_STREQ(argv[1], "two words");
  EXPECT_STREQ(argv[2], "");
  EXPECT_STREQ(environ[0], "ONLY=this");
  EXPECT_NULL(environ[1]);
  EXPECT_EQ(zx_job_default(), ZX_HANDLE_INVALID);
  EXPECT_ERRNO(fcntl(STDIN_FILENO, F_GETFD), EBADF);
  EXPECT_OK(zx_channel_write(zx_take_startup_handle(PA_HND(PA_USER1, 7)), 0, "hi", 2, NULL, 0));
  EXPECT_EQ(zx_take_startup_handle(PA_HND(PA_USER1, 7)), ZX_HANDLE_INVALID);
}

TEST(the_child_gets_only_what_it_is_given) {
  zx_handle_t ours, theirs, child;
  ASSERT_OK(zx_channel_create(0, &ours, &theirs));
  fdio_spawn_action_t actions[] = {
      give_handle(PA_HND(PA_USER1, 7), theirs),
      give_fd(FDIO_SPAWN_ACTION_CLONE_FD, STDERR_FILENO, STDERR_FILENO),
      {.action = 99},
      {.action = FDIO_SPAWN_ACTION_SET_NAME, .name = {"a name that is too long for the kernel"}},
  };
  ASSERT_OK(fdio_spawn_etc(ZX_HANDLE_INVALID, FDIO_SPAWN_DEFAULT_LDSVC, test_program(),
                           ROLE_ARGV("check_startup", "two words", ""), ARGV("ONLY=this"), 4,
                           actions, &child, NULL));
  char text[ZX_MAX_NAME_LEN];
  ASSERT_OK(zx_object_get_property(child, ZX_PROP_NAME, text, sizeof(text)));
  EXPECT_STREQ(text, "a name that is too long for the");
  EXPECT_EQ(join(child), 0);
  ASSERT_OK(zx_channel_read(ours, 0, text, NULL, sizeof(text), 0, NULL, NULL));
  EXPECT_BYTES_EQ(text, "hi", 2);
}

ROLE(report_job) { zx_process_exit((int64_t)basic(zx_job_default()).koid); }

TEST(the_child_runs_in_the_given_job) {
  zx_handle_t job, child;
  ASSERT_OK(zx_job_create(zx_job_default(), 0, &job));
  ASSERT_OK(fdio_spawn(job, FDIO_SPAWN_CLONE_ALL, test_program(), ROLE_ARGV("report_job"), &child));
  EXPECT_EQ(basic(child).related_koid, basic(job).koid);
  EXPECT_EQ((zx_koid_t)join(child), basic(job).koid);

  ASSERT_OK(fdio_spawn(job, FDIO_SPAWN_CLONE_ALL, test_program(), ROLE_ARGV("sleep"), &child));
  ASSERT_OK(zx_task_kill(job));
  EXPECT_EQ(join(child), ZX_TASK_RETCODE_SYSCALL_KILL);
}

TEST(host_descriptors_and_the_environment_are_passed_on) {
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  setenv("GREETING", "hello", 1);
  fdio_spawn_action_t action = give_fd(FDIO_SPAWN_ACTION_TRANSFER_FD, ends[1], STDOUT_FILENO);
  zx_handle_t child =
      spawn_with(FDIO_SPAWN_CLONE_ALL, ARGV("/bin/sh", "-c", "echo $GREETING"), 1, &action);
  EXPECT_ERRNO(fcntl(ends[1], F_GETFD), EBADF);
  EXPECT_STREQ(read_all(ends[0]), "hello\n");
  EXPECT_EQ(join(child), 0);
}

TEST(a_failed_spawn_explains_itself_and_consumes_what_it_was_given) {
  zx_handle_t ours, theirs, child;
  ASSERT_OK(zx_channel_create(0, &ours, &theirs));
  int fd = open("/dev/null", O_RDONLY);
  fdio_spawn_action_t actions[] = {give_handle(PA_USER0, theirs),
                                   give_fd(FDIO_SPAWN_ACTION_TRANSFER_FD, fd, 5)};
  char message[FDIO_SPAWN_ERR_MSG_MAX_LENGTH];
  EXPECT_STATUS(fdio_spawn_etc(ZX_HANDLE_INVALID, FDIO_SPAWN_CLONE_ALL, "/no/such/program",
                               ARGV("name"), NULL, 2, actions, &child, message),
                ZX_ERR_NOT_FOUND);
  EXPECT_NONNULL(strstr(message, "failed to load executable from /no/such/program"));
  EXPECT_TRUE(peer_is_closed(ours));
  EXPECT_ERRNO(fcntl(fd, F_GETFD), EBADF);
}

static zx_status_t try_actions(fdio_spawn_action_t first, fdio_spawn_action_t second) {
  fdio_spawn_action_t actions[] = {first, second};
  return fdio_spawn_etc(ZX_HANDLE_INVALID, FDIO_SPAWN_CLONE_ALL, "/bin/sh", ARGV("sh", "-c", ":"),
                        NULL, 2, actions, NULL, NULL);
}

TEST(bad_arguments_are_refused) {
  zx_handle_t child;
  const char* empty[] = {NULL};
  EXPECT_STATUS(fdio_spawn(0, FDIO_SPAWN_CLONE_ALL, "/bin/sh", NULL, &child), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(fdio_spawn(0, FDIO_SPAWN_CLONE_ALL, "/bin/sh", empty, &child), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(fdio_spawn(0, FDIO_SPAWN_CLONE_ALL, NULL, ARGV("x"), &child), ZX_ERR_INVALID_ARGS);
  fdio_spawn_action_t fine = give_fd(FDIO_SPAWN_ACTION_CLONE_FD, STDERR_FILENO, 5);
  EXPECT_STATUS(try_actions(fine, fine), ZX_ERR_ALREADY_EXISTS);
  EXPECT_STATUS(try_actions(fine, give_fd(FDIO_SPAWN_ACTION_CLONE_FD, 2, 1024)),
                ZX_ERR_OUT_OF_RANGE);
  EXPECT_STATUS(try_actions(fine, give_fd(FDIO_SPAWN_ACTION_CLONE_FD, 99, 6)), ZX_ERR_INVALID_ARGS);
  EXPECT_STATUS(try_actions(fine, give_handle(PA_USER0, ZX_HANDLE_INVALID)), ZX_ERR_INVALID_ARGS);
}

static bool has_no_children(void) {
  siginfo_t info;
  return waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) == -1 && errno == ECHILD;
}

TEST(no_zombie_is_left_and_errno_and_sigchld_are_untouched) {
  errno = EDOM;
  zx_handle_t child;
  EXPECT_STATUS(fdio_spawn(0, FDIO_SPAWN_CLONE_ALL, "/none", ARGV("x"), &child), ZX_ERR_NOT_FOUND);
  ASSERT_OK(fdio_spawn(0, FDIO_SPAWN_CLONE_ALL, "/bin/sh", ARGV("sh", "-c", ":"), &child));
  EXPECT_EQ(errno, EDOM);
  // Nobody waits for it.
  ASSERT_OK(zx_handle_close(child));
  WAIT_UNTIL(has_no_children());

  struct sigaction action;
  sigset_t blocked;
  ASSERT_EQ(sigaction(SIGCHLD, NULL, &action), 0);
  ASSERT_EQ(sigprocmask(SIG_BLOCK, NULL, &blocked), 0);
  EXPECT_TRUE(action.sa_handler == SIG_DFL);
  EXPECT_FALSE(sigismember(&blocked, SIGCHLD));
}

TEST(the_return_code_survives_a_parent_that_ignores_sigchld) {
  signal(SIGCHLD, SIG_IGN);
  EXPECT_EQ(join(spawn(ROLE_ARGV("exit_with", "1000"))), 1000);
}
