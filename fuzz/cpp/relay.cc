// The C++ codec, for src/targets/fidl_codecs.rs to hold against the Rust one.

#include <fidl/test.wire/cpp/wire_types.h>
#include <sys/mman.h>

#include <vector>

#include "fidl/codec.cc"
#include "fidl/decoder.cc"
#include "fidl/encoder.cc"

namespace {

constexpr size_t kRoom = ZX_CHANNEL_MAX_MSG_BYTES;

const fidl::internal::Type* const kLayouts[] = {
#include "layouts.inc"
};

// A buffer that ends where memory does, so that going past it faults.
std::span<uint8_t> Guarded(size_t size) {
  static uint8_t* const end = [] {
    void* const start = mmap(nullptr, 2 * kRoom, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(start, kRoom, PROT_READ | PROT_WRITE);
    return static_cast<uint8_t*>(start) + kRoom;
  }();
  return {end - FIDL_ALIGN(size), size};
}

}  // namespace

// Decodes `message` and encodes it again into `again`, which has room for any message. Returns the
// size of that, 0 if it cannot be encoded, or -1 if it does not decode. Closes `handles`.
extern "C" ssize_t relay_in_cpp(size_t layout, const uint8_t* message, size_t size,
                                zx_handle_info_t* handles, size_t count, uint8_t* again) {
  const fidl::internal::Type& type = *kLayouts[layout];
  const std::span<uint8_t> bytes = Guarded(size);
  std::copy_n(message, size, bytes.data());
  if (!fidl::internal::Decode(type, bytes, {handles, count}).ok()) {
    std::for_each_n(handles, count, [](auto& info) { zx_handle_close(info.handle); });
    return -1;
  }
  std::vector<zx_handle_disposition_t> moved(count);
  fidl::internal::Encoded used;
  static_cast<void>(fidl::internal::Encode(type, bytes.data(), {again, kRoom}, moved, &used));
  fidl::internal::CloseHandles(type, bytes.data());
  std::for_each_n(moved.data(), used.handles, [](auto& each) { zx_handle_close(each.handle); });
  return static_cast<ssize_t>(used.bytes);
}
