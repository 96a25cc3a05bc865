// Starting components, calling one, and checking a large tree. This program is also the components.

#include "bench.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <ftw.h>
#include <lib/fdio/directory.h>
#include <lib/fdio/spawn.h>
#include <limits.h>
#include <spawn.h>
#include <stdarg.h>
#include <string.h>
#include <zircon/process.h>
#include <zircon/processargs.h>
#include <zircon/syscalls.h>

enum { kComponents = 200, kRounds = 7, kSize = 64 };

static char self[PATH_MAX], zirconia[PATH_MAX + 32];

static void serve(void* argument) {
  zx_handle_t channel = *(zx_handle_t*)argument;
  char message[kSize];
  for (;;) {
    CHECK_OK(zx_object_wait_one(channel, ZX_CHANNEL_READABLE, ZX_TIME_INFINITE, NULL));
    CHECK_OK(zx_channel_read(channel, 0, message, NULL, kSize, 0, NULL, NULL));
    CHECK_OK(zx_channel_write(channel, 0, message, kSize, NULL, 0));
  }
}

static void call(void* argument) {
  char message[kSize] = {0};
  zx_channel_call_args_t args = {
      .wr_bytes = message, .rd_bytes = message, .wr_num_bytes = kSize, .rd_num_bytes = kSize};
  uint32_t bytes, handles;
  CHECK_OK(zx_channel_call(*(zx_handle_t*)argument, 0, ZX_TIME_INFINITE, &args, &bytes, &handles));
}

// Serves the channel in the first request to the outgoing directory, whatever its path.
static void be_server(void) {
  zx_handle_t outgoing = zx_take_startup_handle(PA_DIRECTORY_REQUEST), channel;
  char request[1024];
  CHECK_OK(zx_object_wait_one(outgoing, ZX_CHANNEL_READABLE, ZX_TIME_INFINITE, NULL));
  CHECK_OK(zx_channel_read(outgoing, 0, request, &channel, sizeof(request), 1, NULL, NULL));
  run_on(1);
  serve(&channel);
}

static void be_client(void) {
  zx_handle_t routed[2], direct[2];
  CHECK_OK(zx_channel_create(0, &routed[0], &routed[1]));
  CHECK_OK(zx_channel_create(0, &direct[0], &direct[1]));
  CHECK_OK(fdio_service_connect("/svc/Echo", routed[1]));
  run_on(0);
  pid_t server = start_server(serve, &direct[1], 1);
  printf("%f %f\n", measure(call, &routed[0]), measure(call, &direct[0]));
  stop_server(server);
}

__attribute__((format(printf, 2, 3))) static void write_file(const char* name, const char* format,
                                                             ...) {
  FILE* file = fopen(name, "w");
  va_list arguments;
  va_start(arguments, format);
  CHECK(file && vfprintf(file, format, arguments) > 0 && fclose(file) == 0);
  va_end(arguments);
}

// Starts a program with `output` as its standard output. Returns its id if it needs collecting.
typedef pid_t spawner_t(char* const argv[], int output);

static pid_t spawn_on_zircon(char* const argv[], int output) {
  fdio_spawn_action_t action = {.action = FDIO_SPAWN_ACTION_CLONE_FD,
                                .fd = {.local_fd = output, .target_fd = STDOUT_FILENO}};
  zx_handle_t process;
  CHECK_OK(fdio_spawn_etc(ZX_HANDLE_INVALID, FDIO_SPAWN_CLONE_ALL, argv[0],
                          (const char* const*)argv, NULL, 1, &action, &process, NULL));
  zx_handle_close(process);
  return 0;
}

static pid_t spawn_on_linux(char* const argv[], int output) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  // glibc's own, and not the one that libfdio puts in front of it.
  static __typeof__(posix_spawn)* host_spawn;
  if (!host_spawn) {
    CHECK(host_spawn = dlsym(dlopen("libc.so.6", RTLD_LAZY), "posix_spawn"));
  }
  pid_t pid;
  CHECK_OK(host_spawn(&pid, argv[0], &actions, NULL, argv, environ));
  posix_spawn_file_actions_destroy(&actions);
  return pid;
}

// Runs `copies` of `argv` until they have printed `lines` lines, of which the last is left in
// `line`. Returns the milliseconds that this took.
static double run(spawner_t* spawn, char* const argv[], int copies, int lines, char line[128]) {
  int ends[2];
  pid_t pids[kComponents];
  CHECK_OK(pipe2(ends, O_CLOEXEC));
  double start = now_ns();
  for (int i = 0; i < copies; i++) {
    pids[i] = spawn(argv, ends[1]);
  }
  close(ends[1]);
  FILE* output = fdopen(ends[0], "r");
  for (int i = 0; i < lines; i++) {
    CHECK(fgets(line, 128, output));
  }
  double elapsed = now_ns() - start;
  for (int i = 0; i < copies && pids[i]; i++) {
    kill(pids[i], SIGTERM);
    waitpid(pids[i], NULL, 0);
  }
  while (fgetc(output) != EOF) {
  }
  fclose(output);
  return elapsed / 1e6;
}

static double run_command(char* command, int lines, char line[128]) {
  return run(spawn_on_linux, (char*[]){zirconia, "component", command, "root.cml", NULL}, 1, lines,
             line);
}

// From starting the manager until every program has printed its line.
static void bench_start(const char* what, char* program) {
  write_file("leaf.cml", "{ program: { binary: '%s', args: ['hello'] } }", program);
  FILE* root = fopen("root.cml", "w");
  fputs("{ children: [", root);
  for (int i = 0; i < kComponents; i++) {
    fprintf(root, "{ name: 'c%d', url: 'leaf.cml', startup: 'eager' },\n", i);
  }
  fputs("] }", root);
  CHECK_OK(fclose(root));

  double ours[kRounds], zircon[kRounds], host[kRounds];
  char line[128];
  for (int round = 0; round < kRounds; round++) {
    ours[round] = run_command("run", kComponents, line);
    char* argv[] = {program, "hello", NULL};
    zircon[round] = run(spawn_on_zircon, argv, kComponents, kComponents, line);
    host[round] = run(spawn_on_linux, argv, kComponents, kComponents, line);
  }
  double typical = median(ours, kRounds);
  report_within(what, typical, "ms", "200 fdio_spawn", median(zircon, kRounds));
  report_within(what, typical, "ms", "200 posix_spawn", median(host, kRounds));
}

static void bench_call(void) {
  write_file("root.cml",
             "{ children: [{ name: 'client', url: 'client.cml', startup: 'eager' },"
             "             { name: 'server', url: 'server.cml' }],"
             "  offer: [{ protocol: 'Echo', from: '#server', to: '#client' }] }");
  write_file("client.cml",
             "{ program: { binary: '%s', args: ['client'] }, use: [{ protocol: 'Echo' }] }", self);
  write_file("server.cml",
             "{ program: { binary: '%s', args: ['server'] }, capabilities: [{ protocol: 'Echo' }],"
             "  expose: [{ protocol: 'Echo', from: 'self' }] }",
             self);
  char line[128];
  double routed, direct;
  run_command("run", 1, line);
  CHECK(sscanf(line, "[/client] %lf %lf", &routed, &direct) == 2);
  report_within("call through a routed channel", routed, "ns", "a direct channel", direct);
}

// Each component has a manifest of its own, and uses a protocol of the one before it. Returns the
// microseconds for each.
static double time_check(int count) {
  FILE* root = fopen("root.cml", "w");
  fputs("{ children: [", root);
  for (int i = 0; i < count; i++) {
    char name[32];
    snprintf(name, sizeof(name), "c%d.cml", i);
    write_file(name,
               "{ program: { binary: 'bin/c' }, use: [%s], capabilities: [{ protocol: 'P' }],"
               "  expose: [{ protocol: 'P', from: 'self' }] }",
               i ? "{ protocol: 'P' }" : "");
    fprintf(root, "{ name: 'c%d', url: '%s' },\n", i, name);
  }
  fputs("], offer: [", root);
  for (int i = 1; i < count; i++) {
    fprintf(root, "{ protocol: 'P', from: '#c%d', to: '#c%d' },\n", i - 1, i);
  }
  fputs("] }", root);
  CHECK_OK(fclose(root));

  double times[kRounds];
  char line[128];
  for (int round = 0; round < kRounds; round++) {
    times[round] = run_command("check", 1, line);
  }
  return median(times, kRounds) * 1e3 / count;
}

static int remove_entry(const char* path, const struct stat*, int, struct FTW*) {
  return remove(path);
}

int main(int argc, char** argv) {
  if (argc > 1) {
    if (strcmp(argv[1], "server") == 0) {
      be_server();
    } else if (strcmp(argv[1], "client") == 0) {
      be_client();
    } else {
      puts(argv[1]);
    }
    return 0;
  }
  CHECK(realpath("/proc/self/exe", self));
  int folder_length = (int)(strrchr(self, '/') - self);
  snprintf(zirconia, sizeof(zirconia), "%.*s/../stage/bin/zirconia", folder_length, self);
  char folder[] = "/tmp/zirconia-bench-XXXXXX";
  CHECK(mkdtemp(folder) && chdir(folder) == 0);

  bench_start("start 200 components", self);
  bench_start("start 200 components that are plain programs", "/bin/echo");
  bench_call();
  double few = time_check(1000), many = time_check(10000);
  report_within("check 10,000 components, for each", many, "us", "1,000, for each", few);
  return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}
