#include <fbl/string.h>
#include <fbl/string_printf.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <ostream>

namespace fbl {

char* String::Allocate(size_t size, AllocChecker* checker) {
  void* const memory =
      size < PTRDIFF_MAX / 2 ? operator new(sizeof(Shared) + size + 1, std::nothrow) : nullptr;
  if (!internal::Report(checker, memory)) {
    // Nothing will be written there.
    return const_cast<char*>(data());
  }
  shared_ = AdoptRef(new (memory) Shared);
  shared_->size = size;
  shared_->text()[size] = '\0';
  return shared_->text();
}

void String::Shared::fbl_recycle() { operator delete(this); }

String::String(size_t count, char fill, AllocChecker* checker) {
  char* const text = Allocate(count, checker);
  std::fill_n(text, size(), fill);
}

String String::Concat(std::initializer_list<String> parts, AllocChecker* checker) {
  size_t total = 0;
  for (const String& part : parts) {
    total += part.size();
  }
  String whole;
  char* next = whole.Allocate(total, checker);
  if (!whole.empty()) {
    for (const String& part : parts) {
      next = std::copy(part.begin(), part.end(), next);
    }
  }
  return whole;
}

std::ostream& operator<<(std::ostream& stream, const String& text) {
  return stream << text.ToStringPiece();
}

String StringVPrintf(const char* format, va_list arguments) {
  char* text;
  const int size = vasprintf(&text, format, arguments);
  if (size < 0) {
    return {};
  }
  const String result(text, size);
  free(text);
  return result;
}

String StringPrintf(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const String result = StringVPrintf(format, arguments);
  va_end(arguments);
  return result;
}

}  // namespace fbl
