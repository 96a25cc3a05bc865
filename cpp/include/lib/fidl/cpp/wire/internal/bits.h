// What the classes of FIDL bits and flexible enums share.

#pragma once

#include <optional>
#include <type_traits>

namespace fidl {
namespace internal {

template <typename Self, typename Raw, Raw Mask>
class Bits {
 public:
  using Underlying_ = Raw;

  constexpr Bits() = default;
  constexpr explicit Bits(Raw value) : value_(value) {}

  static constexpr std::optional<Self> TryFrom(Raw value) {
    return value & ~Mask ? std::nullopt : std::optional(Self(value));
  }
  static constexpr Self TruncatingUnknown(Raw value) { return Of(value & Mask); }

  constexpr Self unknown_bits() const { return Of(value_ & ~Mask); }
  constexpr bool has_unknown_bits() const { return (value_ & ~Mask) != 0; }

  constexpr explicit operator Raw() const { return value_; }
  constexpr explicit operator bool() const { return value_ != 0; }

  friend constexpr bool operator==(Self a, Self b) { return a.value_ == b.value_; }
  friend constexpr Self operator~(Self a) { return Of(~a.value_ & Mask); }
  friend constexpr Self operator|(Self a, Self b) { return Of(a.value_ | b.value_); }
  friend constexpr Self operator&(Self a, Self b) { return Of(a.value_ & b.value_); }
  friend constexpr Self operator^(Self a, Self b) { return Of(a.value_ ^ b.value_); }
  friend constexpr Self operator-(Self a, Self b) { return Of(a.value_ & ~b.value_); }
  friend constexpr Self& operator|=(Self& a, Self b) { return a = a | b; }
  friend constexpr Self& operator&=(Self& a, Self b) { return a = a & b; }
  friend constexpr Self& operator^=(Self& a, Self b) { return a = a ^ b; }
  friend constexpr Self& operator-=(Self& a, Self b) { return a = a - b; }

 private:
  static constexpr Self Of(unsigned long long value) { return Self(static_cast<Raw>(value)); }

  Raw value_ = 0;
};

// `Switchable` is a plain enum of the same members.
template <typename Self, typename Switchable, typename Raw, Raw UnknownValue, Raw... Known>
class FlexibleEnum {
 public:
  using Underlying_ = Raw;

  constexpr FlexibleEnum() = default;
  constexpr explicit FlexibleEnum(Raw value) : value_(value) {}

  static constexpr Self Unknown() { return Self(); }
  constexpr bool IsUnknown() const { return value_ == UnknownValue || ((value_ != Known) && ...); }

  // For `switch`, and for comparisons.
  constexpr operator Switchable() const { return Switchable{value_}; }
  constexpr explicit operator Raw() const { return value_; }

 private:
  Raw value_ = UnknownValue;
};

}  // namespace internal

// The integer that an enum or bits stand for.
template <typename T>
constexpr auto ToUnderlying(T value) {
  if constexpr (std::is_enum_v<T>) {
    return static_cast<std::underlying_type_t<T>>(value);
  } else {
    return static_cast<typename T::Underlying_>(value);
  }
}

}  // namespace fidl
