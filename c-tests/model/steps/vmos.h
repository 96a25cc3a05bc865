// Plain VMOs. memory/model.c has their children and mappings.

#ifndef C_TESTS_MODEL_STEPS_VMOS_H_
#define C_TESTS_MODEL_STEPS_VMOS_H_

#include "../step.h"

inline constexpr uint64_t kPage = 4096, kMostVmoBytes = 5 * kPage;

inline uint64_t pick_extent() {
  return pick_size(one_in(2) ? kPage : kMostVmoBytes,
                   {0, kPage, 2 * kPage, UINT64_MAX - 5, UINT64_MAX});
}

inline bool is_outside(const Object& vmo, uint64_t offset, uint64_t size) {
  return offset > vmo.bytes.size() || size > vmo.bytes.size() - offset;
}

// What lies past the size that was asked for is zero.
inline void resize(Object& vmo, uint64_t size) {
  vmo.bytes.resize(size);
  vmo.bytes.resize((size + kPage - 1) / kPage * kPage);
  vmo.stream_size = size;
}

inline void vmo_create() {
  zx_handle_t value;
  const uint64_t size = pick_extent();
  const uint32_t unknown = size > kMostVmoBytes ? 0 : ~(ZX_VMO_DISCARDABLE | ZX_VMO_UNBOUNDED);
  const uint32_t options = pick_bits(ZX_VMO_RESIZABLE, unknown);
  const auto out = pick_output(&value);
  CALL(zx_vmo_create, size, options, out);
  REFUSED_IF(options & ~ZX_VMO_RESIZABLE, ZX_ERR_INVALID_ARGS);
  REFUSED_IF(size > kMostVmoBytes, ZX_ERR_OUT_OF_RANGE);
  REFUSED_IF(out.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  const zx_rights_t rights = ZX_DEFAULT_VMO_RIGHTS | (options ? ZX_RIGHT_RESIZE : 0);
  Object& vmo = model.add(value, ZX_OBJ_TYPE_VMO, rights, ZX_VMO_ZERO_CHILDREN);
  vmo.options = options;
  resize(vmo, size);
}

inline void vmo_write() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_VMO);
  const uint64_t offset = pick_extent(), size = pick_extent();
  const auto bytes = pick_input(pick_bytes());
  CALL(zx_vmo_write, value, bytes, offset, size);
  LOOK_UP(vmo, value, ZX_OBJ_TYPE_VMO, ZX_RIGHT_WRITE);
  REFUSED_IF(is_outside(*vmo, offset, size), ZX_ERR_OUT_OF_RANGE);
  REFUSED_IF(bytes.faults(size), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  std::copy_n(bytes.address, size, vmo->bytes.begin() + offset);
}

inline void vmo_read() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_VMO);
  const uint64_t offset = pick_extent(), size = pick_extent();
  const auto bytes = pick_output(received);
  CALL(zx_vmo_read, value, bytes, offset, size);
  LOOK_UP(vmo, value, ZX_OBJ_TYPE_VMO, ZX_RIGHT_READ);
  REFUSED_IF(is_outside(*vmo, offset, size), ZX_ERR_OUT_OF_RANGE);
  REFUSED_IF(bytes.faults(size), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  ASSERT_BYTES_EQ(received, vmo->bytes.data() + offset, size);
}

inline void vmo_zero() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_VMO);
  const uint64_t offset = pick_extent(), size = pick_extent();
  CALL(zx_vmo_op_range, value, ZX_VMO_OP_ZERO, offset, size, nullptr, 0);
  LOOK_UP(vmo, value, ZX_OBJ_TYPE_VMO, ZX_RIGHT_WRITE);
  REFUSED_IF(is_outside(*vmo, offset, size), ZX_ERR_OUT_OF_RANGE);
  RETURNS(ZX_OK);
  vmo->bytes.replace(offset, size, size, 0);
}

inline void vmo_set_size() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_VMO);
  const uint64_t size = pick_extent();
  CALL(zx_vmo_set_size, value, size);
  LOOK_UP(vmo, value, ZX_OBJ_TYPE_VMO, ZX_RIGHT_WRITE);
  REFUSED_IF(!(vmo->options & ZX_VMO_RESIZABLE), ZX_ERR_UNAVAILABLE);
  REFUSED_WITH(model.check(value, ZX_OBJ_TYPE_VMO, ZX_RIGHT_RESIZE));
  REFUSED_IF(size > kMostVmoBytes, ZX_ERR_OUT_OF_RANGE);
  RETURNS(ZX_OK);
  resize(*vmo, size);
}

inline void vmo_get_size() {
  const zx_handle_t value = pick_handle(ZX_OBJ_TYPE_VMO);
  uint64_t size, stream_size;
  const auto out = pick_output(&size);
  CALL(zx_vmo_get_size, value, out);
  LOOK_UP(vmo, value, ZX_OBJ_TYPE_VMO, ZX_RIGHT_NONE);
  REFUSED_IF(out.faults(), ZX_ERR_INVALID_ARGS);
  RETURNS(ZX_OK);
  ASSERT_EQ(size, vmo->bytes.size());
  ASSERT_OK(zx_vmo_get_stream_size(value, &stream_size));
  ASSERT_EQ(stream_size, vmo->stream_size);
}

#endif  // C_TESTS_MODEL_STEPS_VMOS_H_
