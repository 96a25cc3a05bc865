#include <zircon/syscalls.h>

void leak_in_plugin(void) {
  zx_handle_t port;
  zx_port_create(0, &port);  // line: plugin
}
