// Programs to trace. The first argument chooses one.

#include <dlfcn.h>
#include <errno.h>
#include <lib/fdio/spawn.h>
#include <lib/sync/completion.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zircon/assert.h>
#include <zircon/process.h>
#include <zircon/processargs.h>
#include <zircon/syscalls.h>
#include <zircon/syscalls/port.h>

#define OK(call) ZX_ASSERT((call) == ZX_OK)

static char** words;

// A call that the tests can tell from all others.
static void mark(uint64_t number) { zx_port_cancel_key(ZX_HANDLE_INVALID, 0, number); }

static void await_input(void) {
  puts("ready");
  fflush(stdout);
  getchar();
}

static void values(void) {
  errno = 77;
  zx_clock_get_monotonic();
  zx_handle_t a, b, event, copy, port, vmo;
  OK(zx_channel_create(0, &a, &b));
  OK(zx_event_create(0, &event));
  OK(zx_handle_duplicate(event, ZX_RIGHT_WAIT | ZX_RIGHT_TRANSFER, &copy));
  zx_channel_iovec_t pieces[] = {{"hel", 3, 0}, {"lo", 2, 0}};
  OK(zx_channel_write(a, ZX_CHANNEL_WRITE_USE_IOVEC, pieces, 2, &copy, 1));
  OK(zx_port_create(0, &port));
  OK(zx_object_wait_async(b, port, 9, ZX_CHANNEL_READABLE, 0));
  OK(zx_port_wait(port, ZX_TIME_INFINITE, &(zx_port_packet_t){0}));
  char bytes[32] = "stale stale";
  zx_channel_read(b, 0, bytes, NULL, 1, 0, NULL, NULL);
  OK(zx_channel_read(b, 0, bytes, &copy, sizeof(bytes), 1, NULL, NULL));
  OK(zx_object_signal(event, 0, ZX_EVENT_SIGNALED | ZX_USER_SIGNAL_1));
  zx_object_wait_one(a, ZX_CHANNEL_READABLE | ZX_CHANNEL_PEER_CLOSED, 0, NULL);
  OK(zx_object_wait_many(&(zx_wait_item_t){event, ZX_EVENT_SIGNALED, 0}, 1, 0));
  zx_info_handle_basic_t info;
  OK(zx_object_get_info(copy, ZX_INFO_HANDLE_BASIC, &info, sizeof(info), NULL, NULL));
  OK(zx_vmo_create(4096, ZX_VMO_RESIZABLE, &vmo));
  OK(zx_vmo_write(vmo, (char[1000]){1, 2}, 0, 1000));
  OK(zx_vmar_map(zx_vmar_root_self(), ZX_VM_PERM_READ | ZX_VM_ALIGN_64KB | ZX_VM_ALLOW_FAULTS, 0,
                 vmo, 0, 4096, &(zx_vaddr_t){0}));
  zx_handle_disposition_t lent = {ZX_HANDLE_OP_DUPLICATE, event, 0, ZX_RIGHT_SAME_RIGHTS, ZX_OK};
  OK(zx_channel_write_etc(a, 0, NULL, 0, &lent, 1));
  OK(zx_channel_read_etc(b, 0, NULL, &(zx_handle_info_t){0}, 0, 1, NULL, NULL));
  zx_vcpu_kick(event);
  sync_completion_wait(&(sync_completion_t){0}, 0);
  OK(zx_handle_close(a));
  zx_handle_close(a);
  ZX_ASSERT(errno == 77);
  puts("done");
  fflush(stdout);
  zx_process_exit(3);
}

static void bad_pointers(void) {
  void* bad = (void*)0x1008;
  zx_handle_t a, b;
  OK(zx_channel_create(0, &a, &b));
  zx_channel_call_args_t call = {.wr_bytes = bad, .wr_num_bytes = 16, .rd_bytes = bad};
  zx_status_t statuses[] = {
      zx_event_create(0, bad),
      zx_channel_write(a, 0, bad, 8, NULL, 0),
      zx_channel_write(a, 0, "", 1, bad, 1),
      zx_channel_write(a, ZX_CHANNEL_WRITE_USE_IOVEC, bad, 2, NULL, 0),
      zx_channel_call(a, 0, 0, bad, bad, bad),
      zx_channel_call(a, 0, 0, &call, NULL, NULL),
      zx_object_wait_many(bad, 3, 0),
      zx_object_set_property(zx_thread_self(), ZX_PROP_NAME, bad, -1),
  };
  for (size_t i = 0; i < sizeof(statuses) / sizeof(*statuses); i++) {
    ZX_ASSERT(statuses[i] == ZX_ERR_INVALID_ARGS);
  }
}

static zx_handle_t pager, pager_port, paged;

// Fails the first request, and grants the second.
static void* serve_pages(void* unused) {
  zx_handle_t page;
  OK(zx_port_wait(pager_port, ZX_TIME_INFINITE, &(zx_port_packet_t){0}));
  OK(zx_pager_op_range(pager, ZX_PAGER_OP_FAIL, paged, 0, 4096, ZX_ERR_IO));
  OK(zx_port_wait(pager_port, ZX_TIME_INFINITE, &(zx_port_packet_t){0}));
  OK(zx_vmo_create(4096, 0, &page));
  OK(zx_vmo_write(page, "paged", 0, 5));
  OK(zx_pager_supply_pages(pager, paged, 0, 4096, page, 0));
  return unused;
}

static void paging(void) {
  zx_handle_t a, b;
  zx_vaddr_t bytes;
  pthread_t server;
  OK(zx_channel_create(0, &a, &b));
  OK(zx_pager_create(0, &pager));
  OK(zx_port_create(0, &pager_port));
  OK(zx_pager_create_vmo(pager, 0, pager_port, 0, 4096, &paged));
  OK(zx_vmar_map(zx_vmar_root_self(), ZX_VM_PERM_READ | ZX_VM_ALLOW_FAULTS, 0, paged, 0, 4096,
                 &bytes));
  ZX_ASSERT(pthread_create(&server, NULL, serve_pages, NULL) == 0);
  ZX_ASSERT(zx_channel_write(a, 0, (void*)bytes, 5, NULL, 0) == ZX_ERR_INVALID_ARGS);
  OK(zx_channel_write(a, 0, (void*)bytes, 5, NULL, 0));
  pthread_join(server, NULL);
}

static void hostile(void) {
  const char name[] = "a\"\n\x1b[2J\xff";
  OK(zx_object_set_property(zx_process_self(), ZX_PROP_NAME, name, sizeof(name)));
  OK(zx_object_set_property(zx_thread_self(), ZX_PROP_NAME, "t\r", 2));
  close(STDERR_FILENO);
  closefrom(3);
  mark(1);
}

// Each argument is a message: `>` or `<` for its way, the number of handles, and its bytes in hex.
static void messages(void) {
  zx_handle_t ends[2];
  OK(zx_channel_create(0, &ends[0], &ends[1]));
  for (char** word = words + 2; *word; word++) {
    static uint8_t bytes[ZX_CHANNEL_MAX_MSG_BYTES];
    uint32_t from = **word == '<', count = (*word)[1] - '0', size = strlen(*word) / 2 - 1;
    for (uint32_t i = 0; i < size; i++) {
      bytes[i] = strtoul((char[]){(*word)[2 + 2 * i], (*word)[3 + 2 * i], 0}, NULL, 16);
    }
    zx_handle_t handles[9];
    for (uint32_t i = 0; i < count; i++) {
      OK(zx_event_create(0, &handles[i]));
    }
    OK(zx_channel_write(ends[from], 0, bytes, size, handles, count));
    OK(zx_channel_read(ends[!from], 0, bytes, handles, size, count, NULL, NULL));
    OK(zx_handle_close_many(handles, count));
  }
}

static void marked(void) { mark(atoi(words[2])); }

static void await_end(zx_handle_t process) {
  OK(zx_object_wait_one(process, ZX_PROCESS_TERMINATED, ZX_TIME_INFINITE, NULL));
}

// Its thread starts in zx_process_exit.
static void run_raw_process(void) {
  zx_handle_t process, vmar, thread, vdso = zx_take_startup_handle(PA_HND(PA_VMO_VDSO, 0));
  OK(zx_process_create(zx_job_default(), "raw", 3, 0, &process, &vmar));
  OK(zx_thread_create(process, "bare", 4, 0, &thread));
  uint64_t size;
  zx_vaddr_t base;
  OK(zx_vmo_get_size(vdso, &size));
  OK(zx_vmar_map(vmar, ZX_VM_PERM_READ | ZX_VM_PERM_EXECUTE, 0, vdso, 0, size, &base));
  Dl_info exit;
  ZX_ASSERT(dladdr(zx_process_exit, &exit));
  zx_vaddr_t entry = base + ((char*)exit.dli_saddr - (char*)exit.dli_fbase);
  OK(zx_process_start(process, thread, entry, 0, ZX_HANDLE_INVALID, 0));
  await_end(process);
}

static void family(void) {
  mark(1);
  if (fork() == 0) {
    mark(2);
    execve(words[0], (char*[]){words[0], "marked", "3", NULL}, NULL);
  }
  wait(NULL);
  zx_handle_t child;
  OK(fdio_spawn_etc(ZX_HANDLE_INVALID, FDIO_SPAWN_DEFAULT_LDSVC, words[0],
                    (const char*[]){words[0], "marked", "4", NULL}, (const char*[]){NULL}, 1,
                    &(fdio_spawn_action_t){.action = FDIO_SPAWN_ACTION_SET_NAME, .name = {"kid"}},
                    &child, NULL));
  await_end(child);
  run_raw_process();
  // This one goes on when its parent has ended.
  int started[2], parent[2];
  ZX_ASSERT(pipe(started) == 0 && pipe(parent) == 0);
  if (fork() == 0) {
    mark(5);
    close(parent[1]);
    ZX_ASSERT(write(started[1], "", 1) == 1 && read(parent[0], &(char){0}, 1) == 0);
    execve(words[0], (char*[]){words[0], "marked", "6", NULL}, NULL);
  }
  ZX_ASSERT(read(started[0], &(char){0}, 1) == 1);
}

static void hang(void) {
  zx_handle_t a, b;
  OK(zx_channel_create(0, &a, &b));
  zx_channel_call_args_t call = {.wr_bytes = "....anybody there?", .wr_num_bytes = 18};
  if (fork() == 0) {
    getchar();
    OK(zx_object_signal(b, 0, ZX_USER_SIGNAL_0));
    return;
  }
  OK(zx_object_wait_one(b, ZX_USER_SIGNAL_0, ZX_TIME_INFINITE, NULL));
  zx_channel_call(a, 0, ZX_TIME_INFINITE, &call, NULL, NULL);
}

static void* count_up(void* unused) {
  for (int i = 1, count = atoi(words[2]); i <= count; i++) {
    mark(i);
  }
  return unused;
}

// Two threads in each of two processes.
static void flood(void) {
  mark(0);
  await_input();
  pid_t child = fork();
  pthread_t thread;
  ZX_ASSERT(pthread_create(&thread, NULL, count_up, NULL) == 0);
  count_up(NULL);
  pthread_join(thread, NULL);
  if (child != 0) {
    wait(NULL);
    puts("done");
  }
}

// Children are killed in the middle of their calls.
static void massacre(void) {
  for (int round = 1, rounds = atoi(words[2]); round <= rounds; round++) {
    zx_handle_t event;
    OK(zx_event_create(0, &event));
    pid_t child = fork();
    while (child == 0) {
      zx_object_signal(event, 0, ZX_EVENT_SIGNALED);
    }
    OK(zx_object_wait_one(event, ZX_EVENT_SIGNALED, ZX_TIME_INFINITE, NULL));
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    OK(zx_handle_close(event));
    mark(round);
  }
}

// The child reads what the parent has written, and answers its call.
static void traffic(void) {
  zx_handle_t channel[2], socket[2], fifo[2], port;
  OK(zx_channel_create(0, &channel[0], &channel[1]));
  OK(zx_socket_create(0, &socket[0], &socket[1]));
  OK(zx_fifo_create(4, 2, 0, &fifo[0], &fifo[1]));
  OK(zx_port_create(0, &port));
  char bytes[16];
  if (fork() == 0) {
    for (int i = 0; i < 3; i++) {
      OK(zx_object_wait_one(channel[1], ZX_CHANNEL_READABLE, ZX_TIME_INFINITE, NULL));
      OK(zx_channel_read(channel[1], 0, bytes, NULL, sizeof(bytes), 0, NULL, NULL));
    }
    memcpy(bytes + 4, "pong", 4);
    OK(zx_socket_read(socket[1], ZX_SOCKET_PEEK, bytes + 8, 8, NULL));
    OK(zx_socket_read(socket[1], 0, bytes + 8, 3, NULL));
    OK(zx_socket_read(socket[1], 0, bytes + 8, 8, NULL));
    OK(zx_fifo_read(fifo[1], 2, bytes + 8, 4, NULL));
    OK(zx_port_wait(port, 0, &(zx_port_packet_t){0}));
    OK(zx_channel_write(channel[1], 0, bytes, 8, NULL, 0));
    return;
  }
  OK(zx_socket_write(socket[0], 0, "ab", 2, NULL));
  OK(zx_socket_write(socket[0], 0, "cd", 2, NULL));
  OK(zx_fifo_write(fifo[0], 2, "efgh", 2, NULL));
  OK(zx_port_queue(port, &(zx_port_packet_t){.key = 5}));
  OK(zx_channel_write(channel[0], 0, "one", 3, NULL, 0));
  OK(zx_channel_write(channel[0], 0, "two", 3, NULL, 0));
  zx_channel_call_args_t call = {"....ping", NULL, bytes, NULL, 8, 0, sizeof(bytes), 0};
  OK(zx_channel_call(channel[0], 0, ZX_TIME_INFINITE, &call, &(uint32_t){0}, &(uint32_t){0}));
  wait(NULL);
}

int main(int argc, char** argv) {
#define SCENE(name) \
  { #name, name }
  const struct {
    const char* name;
    void (*play)(void);
  } scenes[] = {SCENE(values),   SCENE(bad_pointers), SCENE(paging), SCENE(hostile),
                SCENE(messages), SCENE(marked),       SCENE(family), SCENE(hang),
                SCENE(flood),    SCENE(massacre),     SCENE(traffic)};
  words = argv;
  for (size_t i = 0; argc > 1 && i < sizeof(scenes) / sizeof(*scenes); i++) {
    if (strcmp(argv[1], scenes[i].name) == 0) {
      scenes[i].play();
      return 0;
    }
  }
  return 99;
}
