#include <lib/fidl/cpp/wire/envelope.h>
#include <zircon/syscalls.h>

#include "codec.h"

namespace fidl::internal {
namespace {

constexpr char kNoRoom[] = "the message is too large";

// Objects are reserved full of zeros, so padding and absent values need no writing. Each function
// copies from an object in memory to its place in the message, which is `depth` pointers deep.
class Encoder {
 public:
  Encoder(std::span<uint8_t> bytes, std::span<zx_handle_disposition_t> handles)
      : bytes_(bytes), handles_(handles) {}

  Encoded used() const { return used_; }

  // Appends `count` values as the next object.
  Fault Object(const Type& type, void* from, size_t count, uint32_t depth) {
    const size_t size = count * type.size;
    const bool is_plain = type.kind == Kind::kPlain;
    uint8_t* to;
    if (const Fault fault = Reserve(size, is_plain ? size : 0, depth, &to)) {
      return fault;
    }
    return Elements(type, static_cast<uint8_t*>(from), to, count, depth);
  }

 private:
  // The caller overwrites the first `filled` bytes.
  Fault Reserve(size_t size, size_t filled, uint32_t depth, uint8_t** place) {
    const size_t padded = FIDL_ALIGN(size);
    if (depth > FIDL_MAX_DEPTH) {
      return kTooDeep;
    }
    if (padded > bytes_.size() - used_.bytes) {
      return kNoRoom;
    }
    *place = bytes_.data() + std::exchange(used_.bytes, used_.bytes + padded);
    for (size_t word = filled & -FIDL_ALIGNMENT; word < padded; word += FIDL_ALIGNMENT) {
      Store(*place + word, uint64_t{0});
    }
    return nullptr;
  }

  Fault Elements(const Type& type, uint8_t* from, uint8_t* to, size_t count, uint32_t depth) {
    if (type.kind == Kind::kPlain) {
      Copy(to, from, count * type.size);
      return nullptr;
    }
    for (size_t offset = 0; offset < count * type.size; offset += type.size) {
      if (const Fault fault = Value(type, from + offset, to + offset, depth)) {
        return fault;
      }
    }
    return nullptr;
  }

  Fault Value(const Type& type, uint8_t* from, uint8_t* to, uint32_t depth) {
    switch (type.kind) {
      case Kind::kPlain:
      case Kind::kBool:
      case Kind::kStrictBits:
      case Kind::kStrictEnum:
        Copy(to, from, type.size);
        return type.kind == Kind::kPlain ? nullptr : CheckScalar(type, from);
      case Kind::kHandle:
        return Handle(type, from, to);
      case Kind::kString:
      case Kind::kVector:
        return Vector(type, Load<fidl_vector_t>(from), to, depth);
      case Kind::kArray:
        return Elements(*type.element, from, to, type.count, depth);
      case Kind::kBox:
        if (void* const object = Load<void*>(from)) {
          Store(to, FIDL_ALLOC_PRESENT);
          return Object(*type.element, object, 1, depth + 1);
        }
        return nullptr;
      case Kind::kStruct:
        for (const auto& [offset, member] : MembersOf(type)) {
          if (const Fault fault = Value(*member, from + offset, to + offset, depth)) {
            return fault;
          }
        }
        return nullptr;
      case Kind::kTable:
        return Table(type, Load<fidl_vector_t>(from), to, depth);
      case Kind::kUnion:
        return Union(type, from, to, depth);
    }
    __builtin_unreachable();
  }

  Fault Handle(const Type& type, uint8_t* from, uint8_t* to) {
    const auto handle = Load<zx_handle_t>(from);
    if (handle == ZX_HANDLE_INVALID) {
      return type.is_optional ? nullptr : kAbsent;
    }
    if (used_.handles == handles_.size()) {
      return "the message has too many handles";
    }
    const auto rights = static_cast<zx_rights_t>(type.mask);
    handles_[used_.handles++] = {ZX_HANDLE_OP_MOVE, handle, type.count, rights, ZX_OK};
    Store(from, ZX_HANDLE_INVALID);
    Store(to, FIDL_HANDLE_PRESENT);
    return nullptr;
  }

  // A null view is absent if it may be, and otherwise empty.
  Fault Vector(const Type& type, fidl_vector_t vector, uint8_t* to, uint32_t depth) {
    if (!vector.data && vector.count > 0) {
      return "a null string or vector has a size";
    }
    if (!vector.data && type.is_optional) {
      return nullptr;
    }
    if (vector.count > type.count) {
      return kTooLong;
    }
    Store(to, vector.count);
    Store(to + sizeof(vector.count), FIDL_ALLOC_PRESENT);
    const Fault fault = Object(*type.element, vector.data, vector.count, depth + 1);
    return fault || type.kind != Kind::kString
               ? fault
               : CheckUtf8(static_cast<uint8_t*>(vector.data), vector.count);
  }

  // Members that this side does not know are left out.
  Fault Table(const Type& type, fidl_vector_t table, uint8_t* to, uint32_t depth) {
    const auto* const envelopes = static_cast<const Envelope*>(table.data);
    const auto is_set = [&](const Member& member) {
      return member.position <= table.count && envelopes[member.position - 1].has_data();
    };
    uint64_t count = 0;
    for (const Member& member : MembersOf(type)) {
      count = is_set(member) ? member.position : count;
    }
    Store(to, count);
    Store(to + sizeof(count), FIDL_ALLOC_PRESENT);
    uint8_t* slots = nullptr;
    Fault fault = Reserve(count * sizeof(Envelope), 0, depth + 1, &slots);
    for (const Member& member : MembersOf(type)) {
      if (const size_t index = member.position - 1; !fault && is_set(member)) {
        fault =
            Enveloped(*member.type, envelopes[index], slots + index * sizeof(Envelope), depth + 1);
      }
    }
    return fault;
  }

  Fault Union(const Type& type, uint8_t* from, uint8_t* to, uint32_t depth) {
    const auto ordinal = Load<uint64_t>(from);
    const auto& envelope = *reinterpret_cast<const Envelope*>(from + sizeof(ordinal));
    if (ordinal == 0) {
      return type.is_optional ? nullptr : kAbsent;
    }
    const Type* const member = FindMember(UnionOf(type), ordinal);
    if (!member || !envelope.has_data()) {
      return member ? kAbsent : kUnknownVariant;
    }
    Store(to, ordinal);
    return Enveloped(*member, envelope, to + sizeof(ordinal), depth);
  }

  Fault Enveloped(const Type& type, const Envelope& envelope, uint8_t* to, uint32_t depth) {
    const Encoded before = used_;
    auto* const from = static_cast<uint8_t*>(envelope.address());
    Fault fault;
    if (FitsInEnvelope(type)) {
      fault = depth < FIDL_MAX_DEPTH ? Value(type, from, to, depth + 1) : kTooDeep;
      Store<uint16_t>(to + offsetof(fidl_envelope_t, flags), FIDL_ENVELOPE_FLAGS_INLINING_MASK);
    } else {
      fault = Object(type, from, 1, depth + 1);
      Store(to, static_cast<uint32_t>(used_.bytes - before.bytes));
    }
    Store(to + offsetof(fidl_envelope_t, num_handles),
          static_cast<uint16_t>(used_.handles - before.handles));
    return fault;
  }

  const std::span<uint8_t> bytes_;
  const std::span<zx_handle_disposition_t> handles_;
  Encoded used_;
};

}  // namespace

Status Encode(const Type& type, void* object, std::span<uint8_t> bytes,
              std::span<zx_handle_disposition_t> handles, Encoded* used) {
  Encoder encoder(bytes, handles);
  const Fault fault = encoder.Object(type, object, 1, 0);
  if (!fault) {
    *used = encoder.used();
    return Status::Ok();
  }
  for (const zx_handle_disposition_t& moved : handles.first(encoder.used().handles)) {
    zx_handle_close(moved.handle);
  }
  return Status::EncodeError(fault == kNoRoom ? ZX_ERR_BUFFER_TOO_SMALL : ZX_ERR_INVALID_ARGS,
                             fault);
}

}  // namespace fidl::internal
