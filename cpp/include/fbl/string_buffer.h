// <fbl/string_buffer.h>: text built in place. What goes past its capacity is dropped.

#pragma once

#include <fbl/string.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <zircon/assert.h>

#include <algorithm>

namespace fbl {

template <size_t Capacity>
class StringBuffer final {
 public:
  constexpr StringBuffer() = default;

  char* data() { return text_; }
  const char* data() const { return text_; }
  const char* c_str() const { return text_; }
  size_t size() const { return size_; }
  size_t length() const { return size_; }
  bool empty() const { return size_ == 0; }
  constexpr size_t capacity() const { return Capacity; }
  char& operator[](size_t index) { return text_[index]; }
  const char& operator[](size_t index) const { return text_[index]; }
  char* begin() { return text_; }
  char* end() { return text_ + size_; }
  const char* begin() const { return text_; }
  const char* end() const { return text_ + size_; }
  const char* cbegin() const { return begin(); }
  const char* cend() const { return end(); }

  operator std::string_view() const { return {text_, size_}; }
  StringPiece ToStringPiece() const { return *this; }
  String ToString() const { return ToStringPiece(); }

  void Clear() { EndAt(0); }
  void Resize(size_t size, char fill = '\0') {
    ZX_ASSERT(size <= Capacity);
    std::fill(end(), text_ + std::max(size, size_), fill);
    EndAt(size);
  }
  void RemovePrefix(size_t count) {
    ZX_ASSERT(count <= size_);
    memmove(text_, text_ + count, size_ - count);
    EndAt(size_ - count);
  }

  StringBuffer& Append(std::string_view text) {
    return EndAt(size_ + text.copy(end(), Capacity - size_));
  }
  StringBuffer& Append(const char* text, size_t size) { return Append({text, size}); }
  StringBuffer& Append(char letter) { return Append(&letter, 1); }
  StringBuffer& AppendVPrintf(const char* format, va_list arguments) __PRINTFLIKE(2, 0) {
    const int wanted = vsnprintf(end(), Capacity - size_ + 1, format, arguments);
    return EndAt(std::min(Capacity, size_ + std::max(wanted, 0)));
  }
  StringBuffer& AppendPrintf(const char* format, ...) __PRINTFLIKE(2, 3) {
    va_list arguments;
    va_start(arguments, format);
    AppendVPrintf(format, arguments);
    va_end(arguments);
    return *this;
  }

 private:
  StringBuffer& EndAt(size_t size) {
    text_[size_ = size] = '\0';
    return *this;
  }

  size_t size_ = 0;
  char text_[Capacity + 1] = {};
};

}  // namespace fbl
