// The checks that encoding and decoding share, and walks over decoded objects.

#include "codec.h"

#include <lib/fidl/cpp/wire/wire_types.h>

#include <algorithm>

namespace fidl::internal {

const Type* FindMember(const Type& type, uint64_t ordinal) {
  const auto members = MembersOf(type);
  // Ordinals mostly have no gaps.
  if (ordinal - 1 < members.size() && members[ordinal - 1].position == ordinal) {
    return members[ordinal - 1].type;
  }
  for (const Member& member : members) {
    if (member.position == ordinal) {
      return member.type;
    }
  }
  return nullptr;
}

Fault CheckScalar(const Type& type, const uint8_t* value) {
  uint64_t number = 0;
  Copy(&number, value, type.size);
  switch (type.kind) {
    case Kind::kBool:
      return number > 1 ? "a bool is neither 0 nor 1" : nullptr;
    case Kind::kStrictBits:
      return number & ~type.mask ? "strict bits have an unknown one set" : nullptr;
    default:
      const bool is_known = std::count(type.values, type.values + type.count, number);
      return is_known ? nullptr : "a strict enum has an unknown value";
  }
}

Fault CheckUtf8(const uint8_t* text, size_t size) {
  constexpr Fault kInvalid = "a string is not UTF-8";
  constexpr uint64_t kHighBits = 0x8080808080808080;
  // The least code point that needs one, two or three continuation bytes.
  constexpr uint32_t kLeast[] = {0, 0x80, 0x800, 0x10000};

  for (size_t i = 0; i < size;) {
    if (size - i >= sizeof(kHighBits) && !(Load<uint64_t>(text + i) & kHighBits)) {
      i += sizeof(kHighBits);
      continue;
    }
    const uint8_t lead = text[i++];
    if (lead < 0x80) {
      continue;
    }
    const size_t more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc0 || lead > 0xf4 || more > size - i) {
      return kInvalid;
    }
    uint32_t point = lead & (0x3f >> more);
    for (const size_t end = i + more; i < end; ++i) {
      if ((text[i] & 0xc0) != 0x80) {
        return kInvalid;
      }
      point = point << 6 | (text[i] & 0x3f);
    }
    const bool is_surrogate = point >= 0xd800 && point <= 0xdfff;
    if (point < kLeast[more] || point > 0x10ffff || is_surrogate) {
      return kInvalid;
    }
  }
  return nullptr;
}

namespace {

void CloseEach(const Type& element, void* first, size_t count) {
  for (size_t i = 0; first && element.kind >= Kind::kHandle && i < count; ++i) {
    CloseHandles(element, static_cast<uint8_t*>(first) + i * element.size);
  }
}

void CloseMember(const Type* member, const Envelope& envelope) {
  if (member && envelope.has_data()) {
    CloseHandles(*member, envelope.address());
  }
}

}  // namespace

void CloseHandles(const Type& type, void* object) {
  auto* const bytes = static_cast<uint8_t*>(object);
  switch (type.kind) {
    case Kind::kHandle:
      if (const auto handle = Load<zx_handle_t>(bytes)) {
        zx_handle_close(handle);
        Store(bytes, ZX_HANDLE_INVALID);
      }
      return;
    case Kind::kVector: {
      const auto vector = Load<fidl_vector_t>(bytes);
      return CloseEach(*type.element, vector.data, vector.count);
    }
    case Kind::kArray:
      return CloseEach(*type.element, bytes, type.count);
    case Kind::kBox:
      return CloseEach(*type.element, Load<void*>(bytes), 1);
    case Kind::kStruct:
      for (const Member& member : MembersOf(type)) {
        CloseHandles(*member.type, bytes + member.position);
      }
      return;
    case Kind::kTable: {
      const auto table = Load<fidl_vector_t>(bytes);
      for (const Member& member : MembersOf(type)) {
        if (member.position <= table.count) {
          CloseMember(member.type, static_cast<Envelope*>(table.data)[member.position - 1]);
        }
      }
      return;
    }
    case Kind::kUnion:
      return CloseMember(FindMember(UnionOf(type), Load<uint64_t>(bytes)),
                         *reinterpret_cast<Envelope*>(bytes + sizeof(uint64_t)));
    default:
      return;
  }
}

bool TableView::HasUnknown_(const Type& type) const {
  for (size_t ordinal = 1; ordinal <= envelopes_.size(); ++ordinal) {
    if (Has_(ordinal) && !FindMember(type, ordinal)) {
      return true;
    }
  }
  return false;
}

}  // namespace fidl::internal
