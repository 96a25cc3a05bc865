#pragma once

#include <zircon/assert.h>

#include <optional>
#include <utility>

namespace fidl {

// A union that may be absent.
template <typename Union>
class WireOptional final {
 public:
  WireOptional() = default;
  WireOptional(std::nullopt_t) {}
  WireOptional(Union value) : value_(std::move(value)) {}

  bool has_value() const { return !value_.has_invalid_tag(); }
  explicit operator bool() const { return has_value(); }

  Union& value() { return const_cast<Union&>(std::as_const(*this).value()); }
  const Union& value() const {
    ZX_ASSERT_MSG(has_value(), "the optional union is absent");
    return value_;
  }
  Union& operator*() { return value(); }
  const Union& operator*() const { return value(); }
  Union* operator->() { return &value(); }
  const Union* operator->() const { return &value(); }

 private:
  Union value_;
};

}  // namespace fidl
