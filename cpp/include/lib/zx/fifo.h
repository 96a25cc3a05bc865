// <lib/zx/fifo.h>: a two-way queue of elements of one size.

#pragma once

#include <lib/zx/handle.h>

namespace zx {

class fifo final : public object<fifo> {
 public:
  static constexpr zx_obj_type_t TYPE = ZX_OBJ_TYPE_FIFO;
  using object::object;

  static zx_status_t create(uint32_t count, uint32_t element_size, uint32_t options, fifo* end0,
                            fifo* end1) {
    return zx_fifo_create(count, element_size, options, internal::receive(end0),
                          internal::receive(end1));
  }
  zx_status_t read(size_t element_size, void* elements, size_t count, size_t* actual) const {
    return zx_fifo_read(get(), element_size, elements, count, actual);
  }
  zx_status_t write(size_t element_size, const void* elements, size_t count, size_t* actual) const {
    return zx_fifo_write(get(), element_size, elements, count, actual);
  }
};

using unowned_fifo = unowned<fifo>;

}  // namespace zx
