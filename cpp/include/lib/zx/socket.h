// <lib/zx/socket.h>: a two-way stream of bytes or datagrams.

#pragma once

#include <lib/zx/handle.h>

namespace zx {

class socket final : public object<socket> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_SOCKET;
  using object::object;

  static zx_status_t create(uint32_t options, socket* end0, socket* end1) {
    return zx_socket_create(options, internal::receive(end0), internal::receive(end1));
  }
  zx_status_t read(uint32_t options, void* buffer, size_t size, size_t* actual) const {
    return zx_socket_read(get(), options, buffer, size, actual);
  }
  zx_status_t write(uint32_t options, const void* buffer, size_t size, size_t* actual) const {
    return zx_socket_write(get(), options, buffer, size, actual);
  }
  zx_status_t set_disposition(uint32_t own, uint32_t peer) const {
    return zx_socket_set_disposition(get(), own, peer);
  }
  zx_status_t shutdown(uint32_t options) const { return zx_socket_shutdown(get(), options); }
};

using unowned_socket = unowned<socket>;

}  // namespace zx
