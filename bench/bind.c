// Files and directories through a bind, beside the same folder reached directly.

#include "bench.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum { kFileSize = 256 << 20, kBlock = 128 << 10, kFew = 10000, kMany = 100000 };

static const char kBound[] = "/bound";
static char buffer[kBlock];

static const char* below(const char* folder, const char* name) {
  static char path[PATH_MAX];
  snprintf(path, sizeof(path), "%s/%s", folder, name);
  return path;
}

static void write_large(void* folder) {
  int fd = open(below(folder, "large"), O_WRONLY | O_CREAT, 0600);
  for (int left = kFileSize; left > 0; left -= kBlock) {
    CHECK(write(fd, buffer, kBlock) == kBlock);
  }
  close(fd);
}

static void read_large(void* folder) {
  int fd = open(below(folder, "large"), O_RDONLY);
  for (int left = kFileSize; left > 0; left -= kBlock) {
    CHECK(read(fd, buffer, kBlock) == kBlock);
  }
  close(fd);
}

static void read_small(void* folder) {
  int fd = open(below(folder, "few/0"), O_RDONLY);
  CHECK(read(fd, buffer, kBlock) == 0);
  close(fd);
}

static void stat_small(void* folder) {
  struct stat status;
  CHECK_OK(stat(below(folder, "few/0"), &status));
}

static void list(const char* path, int expected) {
  DIR* directory = opendir(path);
  CHECK(directory);
  for (struct dirent* entry; (entry = readdir(directory));) {
    expected -= entry->d_name[0] != '.';
  }
  CHECK(expected == 0);
  closedir(directory);
}

static void list_few(void* folder) { list(below(folder, "few"), kFew); }
static void list_many(void* folder) { list(below(folder, "many"), kMany); }

static void fill(const char* path, int count) {
  CHECK_OK(mkdir(path, 0700));
  for (int i = 0; i < count; i++) {
    char name[PATH_MAX + 16];
    snprintf(name, sizeof(name), "%s/%d", path, i);
    CHECK_OK(mknod(name, S_IFREG | 0600, 0));
  }
}

static void compare(const char* what, void (*operation)(void*), char* plain, double scale,
                    const char* unit) {
  double ours = measure(operation, (void*)kBound) / scale;
  report_within(what, ours, unit, "The plain folder", measure(operation, plain) / scale);
}

static void compare_all(char* plain) {
  memset(buffer, 1, sizeof(buffer));
  compare("Write 256 MiB through a bind", write_large, plain, 1e6, "ms");
  compare("Read 256 MiB through a bind", read_large, plain, 1e6, "ms");
  compare("Open, read and close through a bind", read_small, plain, 1e3, "us");
  compare("stat through a bind", stat_small, plain, 1e3, "us");
  compare("List 100,000 entries through a bind", list_many, plain, 1e6, "ms");
  report_within("An entry of 100,000 through a bind", measure(list_many, (void*)kBound) / kMany,
                "ns", "An entry of 10,000", measure(list_few, (void*)kBound) / kFew);
}

static void run(const char* program, const char* first, const char* second) {
  pid_t child = fork();
  if (child == 0) {
    execlp(program, program, first, second, (char*)NULL);
    _exit(127);
  }
  waitpid(child, NULL, 0);
}

int main(int argc, char** argv) {
  if (argc > 1) {
    compare_all(argv[1]);
    return 0;
  }
  char folder[] = "/tmp/zirconia-bench-XXXXXX", bind[64];
  CHECK(mkdtemp(folder));
  fill(below(folder, "few"), kFew);
  fill(below(folder, "many"), kMany);
  snprintf(bind, sizeof(bind), "%s=%s", kBound, folder);
  setenv("ZIRCONIA_BIND", bind, 1);
  run(argv[0], folder, NULL);
  unsetenv("ZIRCONIA_BIND");
  run("rm", "-r", folder);
}
