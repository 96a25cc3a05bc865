// Two processes that hang, each in a call to the other. docs/debugging.md walks through it.
//
//   cc deadlock.c -o deadlock $(pkg-config --cflags --libs zircon)
//   ./deadlock &
//   zirconia ps $!

#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zircon/process.h>
#include <zircon/syscalls.h>

static void set_name(const char* name) {
  zx_object_set_property(zx_process_self(), ZX_PROP_NAME, name, strlen(name));
}

static void call(zx_handle_t channel) {
  zx_txid_t message = 0;
  zx_channel_call_args_t args = {
      .wr_bytes = &message,
      .wr_num_bytes = sizeof(message),
      .rd_bytes = &message,
      .rd_num_bytes = sizeof(message),
  };
  uint32_t bytes, handles;
  zx_channel_call(channel, 0, ZX_TIME_INFINITE, &args, &bytes, &handles);
}

// Before it answers a request, the store asks its client for permission.
static void run_store(zx_handle_t requests, zx_handle_t permissions) {
  set_name("store");
  zx_txid_t message;
  zx_object_wait_one(requests, ZX_CHANNEL_READABLE | ZX_CHANNEL_PEER_CLOSED, ZX_TIME_INFINITE,
                     NULL);
  zx_channel_read(requests, 0, &message, NULL, sizeof(message), 0, NULL, NULL);
  call(permissions);
  zx_channel_write(requests, 0, &message, sizeof(message), NULL, 0);
}

int main(void) {
  zx_handle_t store_client, store_server, permission_client, permission_server;
  zx_channel_create(0, &store_client, &store_server);
  zx_channel_create(0, &permission_client, &permission_server);
  if (fork() == 0) {
    zx_handle_close(store_client);
    zx_handle_close(permission_server);
    run_store(store_server, permission_client);
    return 0;
  }
  zx_handle_close(store_server);
  zx_handle_close(permission_client);
  set_name("client");
  fprintf(stderr, "This hangs. To see why: zirconia ps %d\n", getpid());
  call(store_client);  // The bug: meanwhile, nobody serves permission_server.
  return 0;
}
