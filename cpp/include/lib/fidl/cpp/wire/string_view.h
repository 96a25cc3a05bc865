#pragma once

#include <lib/fidl/cpp/wire/vector_view.h>

#include <cstring>
#include <string>
#include <string_view>

namespace fidl {

// A FIDL string: UTF-8 with no zero at the end, which an arena, a message or the caller owns.
// Where the string is optional, a null view is an absent one.
class StringView final : private VectorView<const char> {
 public:
  constexpr StringView() = default;

  // Borrows a literal.
  template <size_t N>
  constexpr StringView(const char (&literal)[N], size_t size = N - 1) : VectorView(literal, size) {}

  // Copies `text` into the arena.
  StringView(AnyArena& arena, std::string_view text) { Set(arena, text); }

  static constexpr StringView FromExternal(std::string_view text) { return StringView(text); }
  static constexpr StringView FromExternal(const char* data, size_t size) {
    return StringView(std::string_view(data, size));
  }

  void Set(AnyArena& arena, std::string_view text) {
    char* const copy = arena.AllocateVector<char>(text.size());
    *this = FromExternal(copy, text.copy(copy, text.size()));
  }

  constexpr std::string_view get() const { return {data(), size()}; }

  using VectorView::at;
  using VectorView::begin;
  using VectorView::cbegin;
  using VectorView::cend;
  using VectorView::data;
  using VectorView::empty;
  using VectorView::end;
  using VectorView::is_null;
  using VectorView::set_size;
  using VectorView::size;
  using VectorView::operator[];

 private:
  constexpr explicit StringView(std::string_view text) : VectorView(text.data(), text.size()) {}
};

}  // namespace fidl
