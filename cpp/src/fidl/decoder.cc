#include <zircon/syscalls.h>

#include <algorithm>

#include "codec.h"

namespace fidl::internal {
namespace {

constexpr Fault kBadPresence = "a presence marker is invalid";
constexpr Fault kBadEnvelope = "an envelope does not describe its contents";
constexpr Fault kTooFewHandles = "the message lacks a handle";

Fault CheckPadding(const uint8_t* begin, const uint8_t* end) {
  return std::any_of(begin, end, [](uint8_t byte) { return byte; }) ? "padding is not zero"
                                                                    : nullptr;
}

// Each function checks the value at a place that is `depth` pointers deep, and puts pointers and
// handles where the message has markers for them.
class Decoder {
 public:
  Decoder(std::span<uint8_t> bytes, std::span<zx_handle_info_t> handles)
      : bytes_(bytes), handles_(handles) {}

  Fault Message(const Type& type) {
    uint8_t* primary;
    if (const Fault fault = Object(type, 1, 0, &primary)) {
      return fault;
    }
    if (!bytes_.empty()) {
      return "bytes follow the message";
    }
    return handles_.empty() ? nullptr : "the message has a handle too many";
  }

 private:
  // Takes the next object.
  Fault Claim(size_t size, uint32_t depth, uint8_t** place) {
    const size_t padded = FIDL_ALIGN(size);
    *place = bytes_.data();
    if (depth > FIDL_MAX_DEPTH) {
      return kTooDeep;
    }
    if (padded > bytes_.size()) {
      return "the message is cut short";
    }
    bytes_ = bytes_.subspan(padded);
    return CheckPadding(*place + size, *place + padded);
  }

  // Takes `count` values as the next object.
  Fault Object(const Type& type, size_t count, uint32_t depth, uint8_t** place) {
    const Fault fault = Claim(count * type.size, depth, place);
    return fault ? fault : Elements(type, *place, count, depth);
  }

  Fault Elements(const Type& type, uint8_t* first, size_t count, uint32_t depth) {
    for (size_t i = 0; type.kind != Kind::kPlain && i < count; ++i) {
      if (const Fault fault = Value(type, first + i * type.size, depth)) {
        return fault;
      }
    }
    return nullptr;
  }

  Fault Value(const Type& type, uint8_t* place, uint32_t depth) {
    switch (type.kind) {
      case Kind::kPlain:
        return nullptr;
      case Kind::kBool:
      case Kind::kStrictBits:
      case Kind::kStrictEnum:
        return CheckScalar(type, place);
      case Kind::kHandle:
        return Handle(type, place);
      case Kind::kString:
      case Kind::kVector:
        return Vector(type, place, depth);
      case Kind::kArray:
        return Elements(*type.element, place, type.count, depth);
      case Kind::kBox:
        return Load<uint64_t>(place) ? Pointer(*type.element, place, 1, depth) : nullptr;
      case Kind::kStruct:
        return Struct(type, place, depth);
      case Kind::kTable:
        return Table(type, place, depth);
      case Kind::kUnion:
        return Union(type, place, depth);
    }
    __builtin_unreachable();
  }

  // Follows a pointer, which must be present, to `count` values.
  Fault Pointer(const Type& type, uint8_t* place, size_t count, uint32_t depth) {
    if (const auto marker = Load<uint64_t>(place); marker != FIDL_ALLOC_PRESENT) {
      return marker ? kBadPresence : kAbsent;
    }
    uint8_t* object;
    const Fault fault = Object(type, count, depth + 1, &object);
    Store(place, object);
    return fault;
  }

  Fault Handle(const Type& type, uint8_t* place) {
    if (const auto marker = Load<uint32_t>(place); marker != FIDL_HANDLE_PRESENT) {
      return marker ? kBadPresence : type.is_optional ? nullptr : kAbsent;
    }
    if (handles_.empty()) {
      return kTooFewHandles;
    }
    zx_handle_info_t& info = handles_.front();
    handles_ = handles_.subspan(1);
    if (type.count != ZX_OBJ_TYPE_NONE && type.count != info.type) {
      return "a handle is of the wrong type";
    }
    const auto rights = static_cast<zx_rights_t>(type.mask);
    if (rights != ZX_RIGHT_SAME_RIGHTS && rights != info.rights) {
      // This consumes the handle even if it fails, as it does if a right is missing.
      if (zx_handle_replace(std::exchange(info.handle, ZX_HANDLE_INVALID), rights, &info.handle) !=
          ZX_OK) {
        return "a handle lacks rights";
      }
    }
    Store(place, info.handle);
    return nullptr;
  }

  Fault Vector(const Type& type, uint8_t* place, uint32_t depth) {
    const auto count = Load<uint64_t>(place);
    uint8_t* const pointer = place + sizeof(count);
    if (type.is_optional && count == 0 && Load<uint64_t>(pointer) == FIDL_ALLOC_ABSENT) {
      return nullptr;
    }
    const Fault fault =
        count > type.count ? kTooLong : Pointer(*type.element, pointer, count, depth);
    return fault || type.kind != Kind::kString ? fault : CheckUtf8(Load<uint8_t*>(pointer), count);
  }

  Fault Struct(const Type& type, uint8_t* place, uint32_t depth) {
    const uint8_t* end = place;
    for (const auto& [offset, member] : MembersOf(type)) {
      Fault fault = CheckPadding(end, place + offset);
      if (fault || (fault = Value(*member, place + offset, depth))) {
        return fault;
      }
      end = place + offset + member->size;
    }
    return CheckPadding(end, place + type.size);
  }

  Fault Table(const Type& type, uint8_t* place, uint32_t depth) {
    const auto count = Load<uint64_t>(place);
    uint8_t* const pointer = place + sizeof(count);
    Fault fault = count > FIDL_MAX_SIZE
                      ? kTooLong
                      : Pointer(kPlain<sizeof(fidl_envelope_t)>, pointer, count, depth);
    for (size_t i = 0; !fault && i < count; ++i) {
      uint8_t* const envelope = Load<uint8_t*>(pointer) + i * sizeof(fidl_envelope_t);
      if (Load<uint64_t>(envelope) != 0) {
        fault = Enveloped(FindMember(type, i + 1), envelope, depth + 1);
      }
    }
    return fault;
  }

  Fault Union(const Type& type, uint8_t* place, uint32_t depth) {
    const auto ordinal = Load<uint64_t>(place);
    uint8_t* const envelope = place + sizeof(ordinal);
    if (ordinal == 0) {
      return !type.is_optional ? kAbsent : Load<uint64_t>(envelope) ? kBadEnvelope : nullptr;
    }
    const Type* const member = FindMember(UnionOf(type), ordinal);
    return !member && UnionOf(type).is_strict ? kUnknownVariant
                                              : Enveloped(member, envelope, depth);
  }

  // `type` is null for a member that this side does not know.
  Fault Enveloped(const Type* type, uint8_t* place, uint32_t depth) {
    const auto envelope = Load<fidl_envelope_t>(place);
    const bool is_inline = envelope.flags == FIDL_ENVELOPE_FLAGS_INLINING_MASK;
    const size_t size = is_inline ? 0 : envelope.num_bytes;
    if (!is_inline && (envelope.flags != 0 || size == 0 || size % FIDL_ALIGNMENT != 0)) {
      return kBadEnvelope;
    }
    if (depth >= FIDL_MAX_DEPTH) {
      return kTooDeep;
    }
    const size_t bytes_before = bytes_.size(), handles_before = handles_.size();
    uint8_t* object = place;
    Fault fault;
    if (!type) {
      fault = Skip(size, envelope.num_handles, &object);
    } else if (is_inline != FitsInEnvelope(*type)) {
      fault = kBadEnvelope;
    } else if (is_inline) {
      fault = CheckPadding(place + type->size, place + sizeof(envelope.inline_value));
      fault = fault ? fault : Value(*type, place, depth + 1);
    } else {
      fault = Object(*type, 1, depth + 1, &object);
    }

    // In memory, the count of handles says whether the value in the envelope is one.
    if (is_inline) {
      Store<uint16_t>(place + offsetof(fidl_envelope_t, num_handles), type && type->is_handle);
    } else {
      Store(place, object);
    }
    const bool is_exact = bytes_before - bytes_.size() == size &&
                          handles_before - handles_.size() == envelope.num_handles;
    return fault || is_exact ? fault : kBadEnvelope;
  }

  Fault Skip(size_t size, size_t handles, uint8_t** object) {
    if (handles > handles_.size()) {
      return kTooFewHandles;
    }
    for (zx_handle_info_t& info : handles_.first(handles)) {
      zx_handle_close(std::exchange(info.handle, ZX_HANDLE_INVALID));
    }
    handles_ = handles_.subspan(handles);
    return Claim(size, 0, object);
  }

  // What is not yet taken.
  std::span<uint8_t> bytes_;
  std::span<zx_handle_info_t> handles_;
};

}  // namespace

Status Decode(const Type& type, std::span<uint8_t> bytes, std::span<zx_handle_info_t> handles) {
  const bool is_aligned = reinterpret_cast<uintptr_t>(bytes.data()) % FIDL_ALIGNMENT == 0;
  const Fault fault =
      is_aligned ? Decoder(bytes, handles).Message(type) : "the buffer is not aligned to 8";
  return fault ? Status::DecodeError(ZX_ERR_INVALID_ARGS, fault) : Status::Ok();
}

}  // namespace fidl::internal
