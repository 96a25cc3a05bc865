// What preloading libfdio costs a program that stays on the host's paths.

#include "bench.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/stat.h>

enum { kFolders = 100, kFiles = 300 };

static char folder[] = "/tmp/zirconia-bench-XXXXXX";
static char preload[4200];

// The time that one run takes, in milliseconds.
static double run(char* const* argv, char* const* envp) {
  posix_spawn_file_actions_t actions;
  CHECK_OK(posix_spawn_file_actions_init(&actions));
  // Not /dev/null, for which tar reads no files.
  CHECK_OK(posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/zero", O_WRONLY, 0));
  pid_t child;
  int status;
  double start = now_ns();
  CHECK_OK(posix_spawnp(&child, argv[0], &actions, NULL, argv, envp));
  CHECK(waitpid(child, &status, 0) == child && status == 0);
  double elapsed = now_ns() - start;
  CHECK_OK(posix_spawn_file_actions_destroy(&actions));
  return elapsed / 1e6;
}

// The two kinds of run take turns, so that whatever else the machine does falls on both.
static void compare(const char* what, char* const* argv, size_t runs) {
  char* plain[] = {NULL};
  char* preloaded[] = {preload, "ZIRCONIA_BIND=/pkg=/usr:ro;/data=:memfs", NULL};
  double with[runs], without[runs];
  for (size_t i = 0; i < runs; i++) {
    with[i] = run(argv, preloaded);
    without[i] = run(argv, plain);
  }
  report_within(what, median(with, runs), "ms", "Without libfdio", median(without, runs));
}

static void make_tree(void) {
  static const char kContent[2000];
  CHECK(mkdtemp(folder));
  for (int i = 0; i < kFolders * kFiles; i++) {
    char path[128];
    snprintf(path, sizeof(path), "%s/folder-%d", folder, i / kFiles);
    CHECK(i % kFiles != 0 || mkdir(path, 0700) == 0);
    snprintf(path + strlen(path), 32, "/file-%d.txt", i);
    int fd = creat(path, 0600);
    CHECK(write(fd, kContent, sizeof(kContent)) == sizeof(kContent));
    CHECK_OK(close(fd));
  }
}

int main(void) {
  Dl_info library;
  CHECK(dladdr(dlsym(dlopen("libfdio.so.1", RTLD_NOW), "fdio_spawn"), &library));
  snprintf(preload, sizeof(preload), "LD_PRELOAD=%s", library.dli_fname);
  make_tree();
  compare("Starting `true`, preloaded", (char*[]){"true", NULL}, 301);
  compare("`find` on 30,000 unbound files, preloaded",
          (char*[]){"find", folder, "-size", "+9", NULL}, 15);
  compare("`tar` on 30,000 unbound files, preloaded",
          (char*[]){"tar", "cf", "-", "-C", folder, ".", NULL}, 9);
  run((char*[]){"rm", "-r", folder, NULL}, (char*[]){NULL});
  return 0;
}
