// <lib/zx/result.h>: a fit::result whose error is a status other than ZX_OK.

#pragma once

#include <lib/fit/result.h>
#include <zircon/assert.h>
#include <zircon/errors.h>
#include <zircon/status.h>
#include <zircon/types.h>

namespace zx {

using fit::as_error;
using fit::error;
using fit::failed;
using fit::ok;
using fit::success;
using error_result = error<zx_status_t>;

template <typename... Value>
class [[nodiscard]] result : public fit::result<zx_status_t, Value...> {
  using base = fit::result<zx_status_t, Value...>;

 public:
  using base::base;
  constexpr result(error_result failure) : result(base(failure)) {}
  constexpr explicit result(base other) : base(std::move(other)) {
    ZX_ASSERT_MSG(this->is_ok() || this->error_value() != ZX_OK, "ZX_OK is not an error");
  }

  constexpr zx_status_t status_value() const { return this->is_ok() ? ZX_OK : this->error_value(); }
  const char* status_string() const { return zx_status_get_string(status_value()); }
};

constexpr result<> make_result(zx_status_t status) {
  return status == ZX_OK ? result<>(ok()) : result<>(error(status));
}

// `value` is taken by reference, so that the call that yields `status` may fill it in.
template <typename T>
constexpr result<std::remove_reference_t<T>> make_result(zx_status_t status, T&& value) {
  if (status != ZX_OK) {
    return error(status);
  }
  return ok(std::forward<T>(value));
}

}  // namespace zx
