// Values without handles as bytes to store: eight bytes that name the format, then the value.

#pragma once

#include <lib/fidl/cpp/wire/status.h>
#include <lib/fidl/cpp/wire/traits.h>
#include <lib/fit/result.h>

#include <span>
#include <vector>

namespace fidl {
namespace internal {

Status Persist(const Type& type, const void* value, std::vector<uint8_t>* bytes);
Status Unpersist(const Type& type, std::span<uint8_t> bytes, void** value);

}  // namespace internal

template <typename T>
requires(IsFidlObject<T>::value &&
         !IsResource<T>::value) fit::result<Error, std::vector<uint8_t>> Persist(const T& value) {
  std::vector<uint8_t> bytes;
  if (const Status status = internal::Persist(T::Layout_::kType, &value, &bytes); !status.ok()) {
    return fit::error(status);
  }
  return fit::ok(std::move(bytes));
}

// Decodes `bytes` where they lie, which must be on a multiple of 8.
template <typename T>
requires(IsFidlObject<T>::value && !IsResource<T>::value)
    fit::result<Error, ObjectView<T>> InplaceUnpersist(std::span<uint8_t> bytes) {
  void* value = nullptr;
  if (const Status status = internal::Unpersist(T::Layout_::kType, bytes, &value); !status.ok()) {
    return fit::error(status);
  }
  return fit::ok(ObjectView<T>::FromExternal(static_cast<T*>(value)));
}

}  // namespace fidl
