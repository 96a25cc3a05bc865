// <lib/zx/channel.h>: a two-way queue of messages, which carry bytes and handles.

#pragma once

#include <lib/zx/handle.h>

namespace zx {

class channel final : public object<channel> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_CHANNEL;
  using object::object;

  static zx_status_t create(uint32_t options, channel* end0, channel* end1) {
    return zx_channel_create(options, internal::receive(end0), internal::receive(end1));
  }
  zx_status_t read(uint32_t options, void* bytes, zx_handle_t* handles, uint32_t num_bytes,
                   uint32_t num_handles, uint32_t* actual_bytes, uint32_t* actual_handles) const {
    return zx_channel_read(get(), options, bytes, handles, num_bytes, num_handles, actual_bytes,
                           actual_handles);
  }
  zx_status_t read_etc(uint32_t options, void* bytes, zx_handle_info_t* handles, uint32_t num_bytes,
                       uint32_t num_handles, uint32_t* actual_bytes,
                       uint32_t* actual_handles) const {
    return zx_channel_read_etc(get(), options, bytes, handles, num_bytes, num_handles, actual_bytes,
                               actual_handles);
  }
  zx_status_t write(uint32_t options, const void* bytes, uint32_t num_bytes,
                    const zx_handle_t* handles, uint32_t num_handles) const {
    return zx_channel_write(get(), options, bytes, num_bytes, handles, num_handles);
  }
  zx_status_t write_etc(uint32_t options, const void* bytes, uint32_t num_bytes,
                        zx_handle_disposition_t* handles, uint32_t num_handles) const {
    return zx_channel_write_etc(get(), options, bytes, num_bytes, handles, num_handles);
  }
  zx_status_t call(uint32_t options, time deadline, const zx_channel_call_args_t* args,
                   uint32_t* actual_bytes, uint32_t* actual_handles) const {
    return zx_channel_call(get(), options, deadline.get(), args, actual_bytes, actual_handles);
  }
  zx_status_t call_etc(uint32_t options, time deadline, zx_channel_call_etc_args_t* args,
                       uint32_t* actual_bytes, uint32_t* actual_handles) const {
    return zx_channel_call_etc(get(), options, deadline.get(), args, actual_bytes, actual_handles);
  }
};

using unowned_channel = unowned<channel>;

}  // namespace zx
