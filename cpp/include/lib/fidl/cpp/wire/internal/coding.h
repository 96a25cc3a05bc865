// The tables that describe FIDL types to the one compiled encoder and decoder.
//
// Wire types are laid out in memory as they are on the wire, but for pointers and handles. A
// message is therefore decoded where it lies.

#pragma once

#include <zircon/types.h>

#include <cstdint>
#include <utility>

namespace fidl::internal {

enum class Kind : uint8_t {
  // Bytes of which every value is valid: a number, or a struct of such without padding.
  kPlain,
  kBool,
  kStrictBits,
  kStrictEnum,
  kHandle,
  kString,
  kVector,
  kArray,
  kBox,
  kStruct,
  kTable,
  kUnion,
};

struct Member;

struct Type {
  Kind kind;
  // In line.
  uint32_t size;
  bool is_optional = false;
  // For a union.
  bool is_strict = false;
  // Whether a handle may lie in line, within at most four bytes.
  bool is_handle = false;
  // A bound, a handle's subtype, or the number of elements, members or values.
  uint32_t count = 0;
  // A handle's rights, or the bits that have a name.
  uint64_t mask = 0;
  // Also the union within an optional one.
  const Type* element = nullptr;
  // By ascending position.
  const Member* members = nullptr;
  // An enum's, as unsigned numbers of its size.
  const uint64_t* values = nullptr;
};

struct Member {
  // An offset in a struct, and otherwise an ordinal.
  uint32_t position;
  const Type* type;
};

template <uint32_t Size>
inline constexpr Type kPlain = {.kind = Kind::kPlain, .size = Size};

inline constexpr Type kBool = {.kind = Kind::kBool, .size = 1};

template <zx_obj_type_t Subtype, zx_rights_t Rights, bool Optional>
inline constexpr Type kHandle = {.kind = Kind::kHandle,
                                 .size = 4,
                                 .is_optional = Optional,
                                 .is_handle = true,
                                 .count = Subtype,
                                 .mask = Rights};

template <uint32_t Bound, bool Optional>
inline constexpr Type kString = {.kind = Kind::kString,
                                 .size = 16,
                                 .is_optional = Optional,
                                 .count = Bound,
                                 .element = &kPlain<1>};

template <const Type& Element, uint32_t Bound, bool Optional>
inline constexpr Type kVector = {.kind = Kind::kVector,
                                 .size = 16,
                                 .is_optional = Optional,
                                 .count = Bound,
                                 .element = &Element};

template <const Type& Element, uint32_t Count, uint32_t Size, bool IsHandle>
inline constexpr Type kArray = {
    .kind = Kind::kArray, .size = Size, .is_handle = IsHandle, .count = Count, .element = &Element};

template <const Type& Struct>
inline constexpr Type kBox = {
    .kind = Kind::kBox, .size = 8, .is_optional = true, .element = &Struct};

template <const Type& Union>
inline constexpr Type kOptionalUnion = {
    .kind = Kind::kUnion, .size = 16, .is_optional = true, .element = &Union};

// Closes the handles that a decoded object still holds.
void CloseHandles(const Type& type, void* object);

// Owns the handles of a decoded object, but not its bytes.
class HandleOwner {
 public:
  HandleOwner() = default;
  HandleOwner(const Type* type, void* object) : type_(type), object_(object) {}
  HandleOwner(HandleOwner&& other) noexcept
      : type_(std::exchange(other.type_, nullptr)), object_(other.object_) {}
  HandleOwner& operator=(HandleOwner other) noexcept {
    std::swap(type_, other.type_);
    std::swap(object_, other.object_);
    return *this;
  }
  ~HandleOwner() {
    if (type_) {
      CloseHandles(*type_, object_);
    }
  }

 private:
  const Type* type_ = nullptr;
  void* object_ = nullptr;
};

}  // namespace fidl::internal
