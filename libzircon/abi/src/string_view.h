// cbindgen:declarations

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
