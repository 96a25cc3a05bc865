// <lib/stdcompat/source_location.h>: <source_location> under the names of the standards that added
// to it.

#pragma once

#include <cstdint>
#include <source_location>

namespace cpp20 {

#ifdef __cpp_lib_source_location
using std::source_location;
#else
// Before version 15, Clang lacks the builtin that the standard class needs.
class source_location {
 public:
  static constexpr source_location current(const char* file = __builtin_FILE(),
                                           const char* function = __builtin_FUNCTION(),
                                           uint_least32_t line = __builtin_LINE(),
                                           uint_least32_t column = __builtin_COLUMN()) {
    source_location here;
    here.file_ = file;
    here.function_ = function;
    here.line_ = line;
    here.column_ = column;
    return here;
  }

  constexpr const char* file_name() const { return file_; }
  constexpr const char* function_name() const { return function_; }
  constexpr uint_least32_t line() const { return line_; }
  constexpr uint_least32_t column() const { return column_; }

 private:
  const char* file_ = "";
  const char* function_ = "";
  uint_least32_t line_ = 0;
  uint_least32_t column_ = 0;
};
#endif

}  // namespace cpp20
