// Generated from libzircon/abi/src/string_view.rs; do not edit.
//
// <zircon/string_view.h>: text that is not owned and need not end in a NUL.

#ifndef ZIRCON_STRING_VIEW_H_
#define ZIRCON_STRING_VIEW_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zircon/compiler.h>

__BEGIN_CDECLS

__END_CDECLS

// Programs include this inside `extern "C"`, where no template may stand.
#ifdef __cplusplus
extern "C++" {
#endif

typedef struct zx_string_view {
  const char* c_str;
  size_t length;

#ifdef __cplusplus
  using value_type = char;
  using size_type = size_t;
  using const_pointer = const char*;

  constexpr const char* data() const { return c_str; }
  constexpr size_t size() const { return length; }

  // Converts to std::string_view, or any type of byte-sized characters that is built alike.
  template <typename View, typename = char[sizeof(typename View::value_type) == 1 ? 1 : -1]>
  operator View() const {
    return View(reinterpret_cast<const typename View::value_type*>(c_str), length);
  }
#endif
} zx_string_view_t;

#ifdef __cplusplus
}
#endif

#endif  // ZIRCON_STRING_VIEW_H_
