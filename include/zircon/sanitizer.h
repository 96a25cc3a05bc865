// <zircon/sanitizer.h>: the log of last resort. The sanitizers' own runtimes are Linux's, so the
// hooks that serve them on Fuchsia are absent.

#ifndef ZIRCON_SANITIZER_H_
#define ZIRCON_SANITIZER_H_

#include <errno.h>
#include <unistd.h>
#include <zircon/types.h>

// Writes a line to standard error, without stdio, locks or allocation.
static inline void __sanitizer_log_write(const char* text, size_t size) {
  const int saved_errno = errno;
  const bool lacks_newline = size > 0 && text[size - 1] != '\n';
  if (write(STDERR_FILENO, text, size) >= 0 && lacks_newline) {
    __UNUSED const ssize_t written = write(STDERR_FILENO, "\n", 1);
  }
  errno = saved_errno;
}

#endif  // ZIRCON_SANITIZER_H_
