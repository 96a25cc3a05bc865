// A program with two bugs for Zirconia to find. docs/debugging.md walks through them.
//
//   cc -g leak.c -o leak $(pkg-config --cflags --libs zircon)
//   zirconia run --leaks -- ./leak
//   zirconia run --bad-handles -- ./leak

#include <stdio.h>
#include <zircon/syscalls.h>

static void send_request(zx_handle_t channel, const char* text, size_t size) {
  zx_handle_t buffer;
  zx_vmo_create(size, 0, &buffer);
  zx_vmo_write(buffer, text, 0, size);
  zx_channel_write(channel, 0, NULL, 0, &buffer, 1);
  zx_handle_close(buffer);  // The first bug: the write has taken the handle already.
}

static void serve_request(zx_handle_t channel) {
  zx_handle_t buffer;
  zx_channel_read(channel, 0, NULL, &buffer, 0, 1, NULL, NULL);
  char text[16] = "";
  zx_vmo_read(buffer, text, 0, sizeof(text) - 1);
  if (text[0] == '\0') {
    return;  // The second bug: this path does not close the buffer.
  }
  printf("request: %s\n", text);
  zx_handle_close(buffer);
}

int main(void) {
  zx_handle_t client, server;
  zx_channel_create(0, &client, &server);
  send_request(client, "hello", 6);
  serve_request(server);
  send_request(client, "", 1);
  serve_request(server);
  zx_handle_close(client);
  zx_handle_close(server);
  return 0;
}
