// Two Linux processes that talk as Fuchsia's do. The program spawns a copy of itself as a server,
// calls it over a channel, shares memory with it, and kills it.
//
//   cc demo.c -lfdio -lzircon -o demo && ./demo

#include <ctype.h>
#include <inttypes.h>
#include <lib/fdio/spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zircon/process.h>
#include <zircon/processargs.h>
#include <zircon/status.h>
#include <zircon/syscalls.h>

// The label under which the server finds its end of the channel.
#define SERVER_CHANNEL PA_HND(PA_USER0, 0)
#define SHARED_SIZE 4096

// A request, and its reply.
typedef struct {
  zx_txid_t txid;  // The kernel uses this to pair the two.
  enum { ADD, SHOUT } operation;
  int64_t a, b, sum;
} message_t;

#define CHECK(call) check(call, #call)

static void check(zx_status_t status, const char* call) {
  if (status != ZX_OK) {
    fprintf(stderr, "%s: %s\n", call, zx_status_get_string(status));
    exit(1);
  }
}

static char* map(zx_handle_t vmo) {
  zx_vaddr_t address;
  CHECK(zx_vmar_map(zx_vmar_root_self(), ZX_VM_PERM_READ | ZX_VM_PERM_WRITE, 0, vmo, 0, SHARED_SIZE,
                    &address));
  return (char*)address;
}

// Answers requests until the client goes away.
static void serve(zx_handle_t channel) {
  for (;;) {
    zx_signals_t observed;
    CHECK(zx_object_wait_one(channel, ZX_CHANNEL_READABLE | ZX_CHANNEL_PEER_CLOSED,
                             ZX_TIME_INFINITE, &observed));
    if (!(observed & ZX_CHANNEL_READABLE)) {
      return;
    }

    message_t message;
    zx_handle_t vmo = ZX_HANDLE_INVALID;
    CHECK(zx_channel_read(channel, 0, &message, &vmo, sizeof(message), 1, NULL, NULL));
    if (message.operation == ADD) {
      message.sum = message.a + message.b;
    } else {
      for (char* letter = map(vmo); *letter; letter++) {
        *letter = (char)toupper(*letter);
      }
      CHECK(zx_handle_close(vmo));
    }
    CHECK(zx_channel_write(channel, 0, &message, sizeof(message), NULL, 0));
  }
}

// Sends `message`, with `handle` if that is valid, and replaces it with the reply.
static zx_status_t call(zx_handle_t channel, message_t* message, zx_handle_t handle) {
  zx_channel_call_args_t args = {
      .wr_bytes = message,
      .wr_num_bytes = sizeof(*message),
      .wr_handles = &handle,
      .wr_num_handles = handle != ZX_HANDLE_INVALID,
      .rd_bytes = message,
      .rd_num_bytes = sizeof(*message),
  };
  uint32_t bytes, handles;
  return zx_channel_call(channel, 0, ZX_TIME_INFINITE, &args, &bytes, &handles);
}

static zx_handle_t spawn_server(zx_handle_t channel) {
  const char* argv[] = {"demo-server", NULL};
  fdio_spawn_action_t give_channel = {
      .action = FDIO_SPAWN_ACTION_ADD_HANDLE,
      .h = {.id = SERVER_CHANNEL, .handle = channel},
  };
  zx_handle_t process;
  CHECK(fdio_spawn_etc(ZX_HANDLE_INVALID, FDIO_SPAWN_CLONE_ALL, "/proc/self/exe", argv, NULL, 1,
                       &give_channel, &process, NULL));
  return process;
}

int main(void) {
  zx_handle_t given = zx_take_startup_handle(SERVER_CHANNEL);
  if (given != ZX_HANDLE_INVALID) {
    serve(given);
    return 0;
  }

  zx_handle_t channel, server_end;
  CHECK(zx_channel_create(0, &channel, &server_end));
  zx_handle_t server = spawn_server(server_end);
  printf("spawned a server process\n");

  message_t message = {.operation = ADD, .a = 40, .b = 2};
  CHECK(call(channel, &message, ZX_HANDLE_INVALID));
  printf("called it over a channel: 40 + 2 = %" PRId64 "\n", message.sum);

  // The mapping stays when the handle moves to the server, so both see the same page.
  zx_handle_t vmo;
  CHECK(zx_vmo_create(SHARED_SIZE, 0, &vmo));
  char* shared = strcpy(map(vmo), "hello, zircon");
  printf("shared a VMO that says \"%s\"\n", shared);
  message.operation = SHOUT;
  CHECK(call(channel, &message, vmo));
  printf("the server changed it to \"%s\"\n", shared);

  CHECK(zx_task_kill(server));
  CHECK(zx_object_wait_one(server, ZX_PROCESS_TERMINATED, ZX_TIME_INFINITE, NULL));
  zx_info_process_t info;
  CHECK(zx_object_get_info(server, ZX_INFO_PROCESS, &info, sizeof(info), NULL, NULL));
  printf("killed it: return code %" PRId64 "\n", info.return_code);

  zx_status_t status = call(channel, &message, ZX_HANDLE_INVALID);
  printf("called it again: %s\n", zx_status_get_string(status));
  return status == ZX_ERR_PEER_CLOSED ? 0 : 1;
}
