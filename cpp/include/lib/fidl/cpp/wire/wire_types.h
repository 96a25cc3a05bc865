// Everything that generated wire types are made of.

#pragma once

#include <lib/fidl/cpp/wire/envelope.h>
#include <lib/fidl/cpp/wire/internal/bits.h>
#include <lib/fidl/cpp/wire/internal/persistence.h>
#include <lib/fidl/cpp/wire/internal/transport_channel.h>
#include <lib/fidl/cpp/wire/traits.h>
#include <zircon/assert.h>

namespace fidl {

template <typename Table>
class WireTableFrame;
template <typename Table>
class WireTableBuilder;
template <typename Table>
class WireTableExternalBuilder;

namespace internal {

// Makes a member of a table or union. Text and elements from elsewhere are copied in with it.
template <typename T, typename... Args>
ObjectView<T> MakeMember(AnyArena& arena, Args&&... args) {
  constexpr bool kIsView = IsStringView<T>::value || IsVectorView<T>::value;
  constexpr bool kIsReady = (std::is_same_v<std::remove_cvref_t<Args>, T> || ...);
  if constexpr (kIsView && !kIsReady && std::is_constructible_v<T, AnyArena&, Args...>) {
    return ObjectView<T>(arena, arena, std::forward<Args>(args)...);
  } else {
    return ObjectView<T>(arena, std::forward<Args>(args)...);
  }
}

// The base of a union. That of a resource can be moved but not copied.
template <bool Resource>
class Union {
 public:
  bool has_invalid_tag() const { return ordinal_ == 0; }

 protected:
  Envelope& Select_(uint64_t ordinal) {
    ordinal_ = ordinal;
    return envelope_;
  }
  const Envelope& Selected_(uint64_t ordinal) const {
    ZX_ASSERT_MSG(ordinal_ == ordinal, "the union holds another member");
    return envelope_;
  }
  uint64_t Ordinal_() const {
    ZX_ASSERT_MSG(ordinal_ != 0, "the union holds no member");
    return ordinal_;
  }

  uint64_t ordinal_ = 0;

 private:
  std::conditional_t<Resource, OwningEnvelope, Envelope> envelope_;
};

// The envelopes of a table, which lie in a frame or in a message.
class TableView {
 public:
  bool IsEmpty() const { return envelopes_.empty(); }

 protected:
  bool Has_(size_t ordinal) const {
    return ordinal <= envelopes_.size() && envelopes_[ordinal - 1].has_data();
  }
  const Envelope& Get_(size_t ordinal) const {
    ZX_ASSERT_MSG(Has_(ordinal), "the table lacks that member");
    return envelopes_[ordinal - 1];
  }
  bool HasUnknown_(const Type& type) const;

 private:
  template <typename>
  friend class TableBuilder;

  VectorView<Envelope> envelopes_;
};

// The base of a table.
template <typename Self>
class Table : public TableView {
 public:
  static WireTableBuilder<Self> Builder(AnyArena& arena) { return WireTableBuilder<Self>(arena); }
  static WireTableExternalBuilder<Self> ExternalBuilder(ObjectView<WireTableFrame<Self>> frame) {
    return WireTableExternalBuilder<Self>(frame);
  }

  // Whether it was received with members that only a newer peer knows.
  bool HasUnknownData() const { return HasUnknown_(Self::Layout_::kType); }
};

// The base of a table's generated `Setters_`.
template <typename T>
class TableBuilder {
 public:
  // Ends the building.
  T Build() {
    auto& envelopes = table_.envelopes_;
    ZX_ASSERT_MSG(!envelopes.is_null(), "the table is already built");
    while (!envelopes.empty() && !envelopes[envelopes.size() - 1].has_data()) {
      envelopes.set_size(envelopes.size() - 1);
    }
    return std::exchange(table_, T());
  }

 protected:
  void Start_(WireTableFrame<T>& frame) {
    table_.envelopes_ = VectorView<Envelope>::FromExternal(frame.envelopes_);
  }
  Envelope& Slot_(size_t ordinal) {
    ZX_ASSERT_MSG(!table_.envelopes_.is_null(), "the table is already built");
    return table_.envelopes_[ordinal - 1];
  }

  T table_;
};

}  // namespace internal

// Room for the envelopes of a table.
template <typename Table>
class WireTableFrame final {
 public:
  WireTableFrame() = default;
  WireTableFrame(const WireTableFrame&) = delete;
  WireTableFrame& operator=(const WireTableFrame&) = delete;
  ~WireTableFrame() {
    for (internal::Envelope& envelope : envelopes_) {
      envelope.Clear();
    }
  }

 private:
  friend internal::TableBuilder<Table>;

  internal::Envelope envelopes_[Table::kFrameSize_];
};

// Builds a table in an arena: `Table::Builder(arena).name("x").size(3).Build()`.
template <typename Table>
class WireTableBuilder final : public Table::template Setters_<WireTableBuilder<Table>> {
 public:
  explicit WireTableBuilder(AnyArena& arena) : arena_(&arena) {
    this->Start_(*arena.Allocate<WireTableFrame<Table>>());
  }

  template <typename T, typename... Args>
  ObjectView<T> Make_(Args&&... args) {
    if constexpr ((std::is_same_v<std::remove_cvref_t<Args>, ObjectView<T>> && ...)) {
      return {args...};
    } else {
      return internal::MakeMember<T>(*arena_, std::forward<Args>(args)...);
    }
  }

 private:
  AnyArena* arena_;
};

// Builds a table in the caller's frame, from views of the caller's objects.
template <typename Table>
class WireTableExternalBuilder final
    : public Table::template Setters_<WireTableExternalBuilder<Table>> {
 public:
  explicit WireTableExternalBuilder(ObjectView<WireTableFrame<Table>> frame) {
    this->Start_(*frame);
  }

  template <typename T>
  ObjectView<T> Make_(ObjectView<T> view) {
    return view;
  }
};

}  // namespace fidl
