// The functions that need a va_list, which stable Rust cannot make. Each only gathers its
// arguments. host/x86_64.rs exports them under libc's names.

#define _GNU_SOURCE
#undef _FORTIFY_SOURCE

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

int __vdprintf_chk(int fd, int level, const char* format, va_list arguments);

int variadic_dprintf(int fd, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = vdprintf(fd, format, arguments);
  va_end(arguments);
  return length;
}

int variadic_dprintf_chk(int fd, int level, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = __vdprintf_chk(fd, level, format, arguments);
  va_end(arguments);
  return length;
}

typedef int exec_t(const char* path, char* const* argv, char* const* envp);

// The list stays on the stack, since this may be the child of a vfork.
static int exec_list(exec_t* exec, const char* path, char* first, va_list rest,
                     int has_environment) {
  va_list counting;
  va_copy(counting, rest);
  size_t count = 0;
  for (char* argument = first; argument; argument = va_arg(counting, char*)) {
    count++;
  }
  va_end(counting);

  char* argv[count + 1];
  argv[0] = first;
  for (size_t i = 1; i <= count; i++) {
    argv[i] = va_arg(rest, char*);
  }
  return exec(path, argv, has_environment ? va_arg(rest, char**) : environ);
}

#define DEFINE_EXEC(name, exec, has_environment)                      \
  int name(const char* path, char* first, ...) {                      \
    va_list rest;                                                     \
    va_start(rest, first);                                            \
    int result = exec_list(exec, path, first, rest, has_environment); \
    va_end(rest);                                                     \
    return result;                                                    \
  }

DEFINE_EXEC(variadic_execl, execve, 0)
DEFINE_EXEC(variadic_execle, execve, 1)
DEFINE_EXEC(variadic_execlp, execvpe, 0)

typedef int32_t ioctl_operation_t(void* io, int request, int16_t* code, va_list arguments);

int32_t variadic_call_ioctl(ioctl_operation_t* call, void* io, int request, int16_t* code, ...) {
  va_list arguments;
  va_start(arguments, code);
  int32_t status = call(io, request, code, arguments);
  va_end(arguments);
  return status;
}
