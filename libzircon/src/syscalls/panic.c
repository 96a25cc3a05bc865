// The body of __zx_panic(), which is in C because stable Rust cannot define a variadic function.

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

__attribute__((visibility("hidden"))) _Noreturn void print_and_abort(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  // What the program printed last is likely to explain the panic.
  fflush(stdout);
  fflush(stderr);
  abort();
}
