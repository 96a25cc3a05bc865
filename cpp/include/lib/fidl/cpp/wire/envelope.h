// How a table or union holds a member in memory.

#pragma once

#include <zircon/fidl.h>
#include <zircon/syscalls.h>

#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

namespace fidl::internal {

// Nothing, a pointer, or a value of up to four bytes that is laid out as on the wire. Such a value
// needs destroying only if it is a handle, which the envelope's count of handles says.
class Envelope {
 public:
  bool has_data() const { return load<uint64_t>(0) != 0; }
  bool is_inline() const { return load<uint16_t>(kFlags) == FIDL_ENVELOPE_FLAGS_INLINING_MASK; }

  template <typename T>
  T& inlined() const {
    return *std::launder(reinterpret_cast<T*>(const_cast<unsigned char*>(bytes_)));
  }
  template <typename T>
  T& boxed() const {
    return *load<T*>(0);
  }
  // Where the value is, in either case.
  void* address() const { return is_inline() ? &inlined<unsigned char>() : load<void*>(0); }

  template <typename T>
  void Inline(T value) {
    Clear();
    ::new (bytes_) T(std::move(value));
    bytes_[kHandles] = !std::is_trivially_destructible_v<T>;
    bytes_[kFlags] = FIDL_ENVELOPE_FLAGS_INLINING_MASK;
  }
  void Box(const void* object) {
    Clear();
    std::memcpy(bytes_, &object, sizeof(object));
  }
  void Clear() {
    if (holds_handle()) {
      zx_handle_close(load<zx_handle_t>(0));
    }
    *this = Envelope();
  }

 protected:
  // Leaves an invalid handle behind.
  void ForgetHandle() {
    if (holds_handle()) {
      std::memset(bytes_, 0, sizeof(zx_handle_t));
    }
  }

 private:
  static constexpr size_t kHandles = offsetof(fidl_envelope_t, num_handles);
  static constexpr size_t kFlags = offsetof(fidl_envelope_t, flags);

  template <typename T>
  T load(size_t offset) const {
    T value;
    std::memcpy(&value, bytes_ + offset, sizeof(value));
    return value;
  }
  bool holds_handle() const { return is_inline() && bytes_[kHandles] != 0; }

  alignas(FIDL_ALIGNMENT) unsigned char bytes_[sizeof(fidl_envelope_t)] = {};
};

// The envelope of a resource union, which owns a handle that lies in it.
class OwningEnvelope : public Envelope {
 public:
  OwningEnvelope() = default;
  OwningEnvelope(OwningEnvelope&& other) noexcept : Envelope(other) { other.ForgetHandle(); }
  OwningEnvelope& operator=(OwningEnvelope&& other) noexcept {
    OwningEnvelope incoming(std::move(other));
    std::swap<Envelope>(*this, incoming);
    return *this;
  }
  ~OwningEnvelope() { Clear(); }
};

}  // namespace fidl::internal
