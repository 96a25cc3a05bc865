// <lib/zx/stream.h>: a VMO read and written like a file.

#pragma once

#include <lib/zx/handle.h>
#include <lib/zx/vmo.h>

namespace zx {

class stream final : public object<stream> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_STREAM;
  using object::object;

  static zx_status_t create(uint32_t options, const vmo& memory, zx_off_t seek, stream* result) {
    return zx_stream_create(options, memory.get(), seek, internal::receive(result));
  }
  zx_status_t readv(uint32_t options, const zx_iovec_t* vector, size_t count,
                    size_t* actual) const {
    return zx_stream_readv(get(), options, const_cast<zx_iovec_t*>(vector), count, actual);
  }
  zx_status_t readv_at(uint32_t options, zx_off_t offset, const zx_iovec_t* vector, size_t count,
                       size_t* actual) const {
    return zx_stream_readv_at(get(), options, offset, const_cast<zx_iovec_t*>(vector), count,
                              actual);
  }
  zx_status_t writev(uint32_t options, const zx_iovec_t* vector, size_t count,
                     size_t* actual) const {
    return zx_stream_writev(get(), options, vector, count, actual);
  }
  zx_status_t writev_at(uint32_t options, zx_off_t offset, const zx_iovec_t* vector, size_t count,
                        size_t* actual) const {
    return zx_stream_writev_at(get(), options, offset, vector, count, actual);
  }
  zx_status_t seek(zx_stream_seek_origin_t whence, int64_t offset, zx_off_t* position) const {
    return zx_stream_seek(get(), whence, offset, position);
  }
  zx_status_t get_prop_mode_append(uint8_t* appends) const {
    return get_property(ZX_PROP_STREAM_MODE_APPEND, appends, sizeof(*appends));
  }
  zx_status_t set_prop_mode_append(uint8_t appends) const {
    return set_property(ZX_PROP_STREAM_MODE_APPEND, &appends, sizeof(appends));
  }
};

using unowned_stream = unowned<stream>;

}  // namespace zx
