// <fbl/string.h>: an immutable string whose copies share their text.

#pragma once

#include <fbl/alloc_checker.h>
#include <fbl/ref_counted.h>
#include <fbl/ref_ptr.h>
#include <fbl/string_piece.h>

#include <concepts>
#include <initializer_list>
#include <iosfwd>
#include <string_view>

namespace fbl {

// If memory runs out the string is empty; without a checker, the program ends.
class String {
 public:
  constexpr String() = default;
  String(std::string_view text, AllocChecker* checker = nullptr) {
    char* const room = Allocate(text.size(), checker);
    text.copy(room, size());
  }
  String(const char* text, AllocChecker* checker = nullptr)
      : String(std::string_view(text), checker) {}
  template <std::integral Size>
  String(const char* text, Size size, AllocChecker* checker = nullptr)
      : String(std::string_view(text, size), checker) {}
  String(size_t count, char fill, AllocChecker* checker = nullptr);
  template <typename Text>
  requires(!std::is_base_of_v<String, Text> &&
           requires(const Text& text) { std::string_view(text.data(), text.length()); })
      String(const Text& text)
      : String(text.data(), text.length()) {}

  static String Concat(std::initializer_list<String> parts, AllocChecker* checker = nullptr);

  // Takes what the constructors take.
  template <typename... Args>
  void Set(const Args&... args) {
    *this = String(args...);
  }
  void clear() { shared_.reset(); }
  void swap(String& other) { shared_.swap(other.shared_); }

  const char* data() const { return shared_ ? shared_->text() : ""; }
  const char* c_str() const { return data(); }
  size_t size() const { return shared_ ? shared_->size : 0; }
  size_t length() const { return size(); }
  bool empty() const { return size() == 0; }
  const char& operator[](size_t index) const { return data()[index]; }
  const char* begin() const { return data(); }
  const char* end() const { return data() + size(); }
  const char* cbegin() const { return begin(); }
  const char* cend() const { return end(); }

  operator std::string_view() const { return {data(), size()}; }
  StringPiece ToStringPiece() const { return *this; }

  int compare(std::string_view other) const { return ToStringPiece().compare(other); }
  template <std::convertible_to<std::string_view> Text>
  bool operator==(const Text& other) const {
    return compare(other) == 0;
  }
  template <std::convertible_to<std::string_view> Text>
  std::strong_ordering operator<=>(const Text& other) const {
    return compare(other) <=> 0;
  }
  bool operator==(const String& other) const { return compare(other) == 0; }
  std::strong_ordering operator<=>(const String& other) const { return compare(other) <=> 0; }

 private:
  // The text follows it in the same allocation.
  struct Shared : RefCounted<Shared, false>, Recyclable<Shared> {
    char* text() { return reinterpret_cast<char*>(this + 1); }
    void fbl_recycle();
    size_t size;
  };

  // Returns where to write size() bytes.
  char* Allocate(size_t size, AllocChecker* checker);

  RefPtr<Shared> shared_;
};

std::ostream& operator<<(std::ostream& stream, const String& text);

}  // namespace fbl
