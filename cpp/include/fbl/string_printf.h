// <fbl/string_printf.h>: printf into a String.

#pragma once

#include <fbl/string.h>
#include <stdarg.h>
#include <zircon/compiler.h>

namespace fbl {

[[nodiscard]] String StringPrintf(const char* format, ...) __PRINTFLIKE(1, 2);
[[nodiscard]] String StringVPrintf(const char* format, va_list arguments) __PRINTFLIKE(1, 0);

}  // namespace fbl
