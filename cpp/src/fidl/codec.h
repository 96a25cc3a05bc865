// Wire format 2, driven by the tables of <lib/fidl/cpp/wire/internal/coding.h>.

#pragma once

#include <lib/fidl/cpp/wire/internal/coding.h>
#include <lib/fidl/cpp/wire/status.h>
#include <zircon/fidl.h>

#include <cstring>
#include <span>

namespace fidl::internal {

// How much of its buffers an encoding has used.
struct Encoded {
  size_t bytes = 0;
  uint32_t handles = 0;
};

// Copies `object` to `bytes`, and moves its handles to `handles`. On failure those moved so far
// are closed. If the buffer is too small, the status is ZX_ERR_BUFFER_TOO_SMALL.
Status Encode(const Type& type, void* object, std::span<uint8_t> bytes,
              std::span<zx_handle_disposition_t> handles, Encoded* used);

// Turns `bytes` into an object, which then holds `handles`. On failure they are still the
// caller's, who closes those that are not invalid.
Status Decode(const Type& type, std::span<uint8_t> bytes, std::span<zx_handle_info_t> handles);

// What follows is shared by the encoder and the decoder.

// Null, or what is wrong.
using Fault = const char*;

inline constexpr Fault kTooDeep = "objects nest more than 32 deep";
inline constexpr Fault kTooLong = "a string or vector exceeds its bound";
inline constexpr Fault kAbsent = "a required value is absent";
inline constexpr Fault kUnknownVariant = "a union holds an unknown variant";

template <typename T>
T Load(const void* place) {
  T value;
  std::memcpy(&value, place, sizeof(value));
  return value;
}

template <typename T>
void Store(void* place, T value) {
  std::memcpy(place, &value, sizeof(value));
}

// `memcpy`, without the call for the sizes that most values have.
inline void Copy(void* to, const void* from, size_t size) {
  switch (size) {
    case 0:
      return;
    case 1:
      return Store(to, Load<uint8_t>(from));
    case 4:
      return Store(to, Load<uint32_t>(from));
    case 8:
      return Store(to, Load<uint64_t>(from));
    default:
      std::memcpy(to, from, size);
  }
}

inline std::span<const Member> MembersOf(const Type& type) { return {type.members, type.count}; }

inline bool FitsInEnvelope(const Type& type) {
  return type.size <= FIDL_ENVELOPE_INLINING_SIZE_THRESHOLD;
}

// The union that `type` is, whether or not it is optional.
inline const Type& UnionOf(const Type& type) { return type.element ? *type.element : type; }

// The type of a table's or union's member, or null if it has none such.
const Type* FindMember(const Type& type, uint64_t ordinal);

// Checks a bool, strict bits or a strict enum.
Fault CheckScalar(const Type& type, const uint8_t* value);

Fault CheckUtf8(const uint8_t* text, size_t size);

}  // namespace fidl::internal
