// <zircon/assert.h>: assertions that print a message and abort. The DEBUG ones are checked only
// where ZX_ASSERT_LEVEL is 2 or more.

#ifndef ZIRCON_ASSERT_H_
#define ZIRCON_ASSERT_H_

#include <zircon/compiler.h>

__BEGIN_CDECLS

__NO_RETURN __PRINTFLIKE(1, 2) void __zx_panic(const char* format, ...);

__END_CDECLS

#if defined(ZX_ASSERT_LEVEL) && ZX_ASSERT_LEVEL >= 2
#define ZX_DEBUG_ASSERT_IMPLEMENTED 1
#else
#define ZX_DEBUG_ASSERT_IMPLEMENTED 0
#endif

#define ZX_PANIC(...) __zx_panic(__VA_ARGS__)

#define __ZX_CHECK(enabled, condition, text, kind, detail, ...)                                    \
  do {                                                                                             \
    if ((enabled) && __builtin_expect(!(condition), 0)) {                                          \
      __zx_panic(kind " FAILED at (%s:%d): %s\n" detail, __FILE__, __LINE__, text, ##__VA_ARGS__); \
    }                                                                                              \
  } while (0)

#define ZX_ASSERT(...) __ZX_CHECK(1, (__VA_ARGS__), #__VA_ARGS__, "ASSERT", "")
#define ZX_ASSERT_MSG(condition, format, ...) \
  __ZX_CHECK(1, condition, #condition, "ASSERT", format "\n", ##__VA_ARGS__)

// When these are off, the condition is compiled but not evaluated.
#define ZX_DEBUG_ASSERT(...) \
  __ZX_CHECK(ZX_DEBUG_ASSERT_IMPLEMENTED, (__VA_ARGS__), #__VA_ARGS__, "DEBUG ASSERT", "")
#define ZX_DEBUG_ASSERT_MSG(condition, format, ...)                                           \
  __ZX_CHECK(ZX_DEBUG_ASSERT_IMPLEMENTED, condition, #condition, "DEBUG ASSERT", format "\n", \
             ##__VA_ARGS__)

// When these are off, it is not even compiled, so it may name what only debug builds have.
#if ZX_DEBUG_ASSERT_IMPLEMENTED
#define ZX_DEBUG_ASSERT_COND ZX_DEBUG_ASSERT
#define ZX_DEBUG_ASSERT_MSG_COND ZX_DEBUG_ASSERT_MSG
#else
#define ZX_DEBUG_ASSERT_COND(...) ((void)0)
#define ZX_DEBUG_ASSERT_MSG_COND(...) ((void)0)
#endif

#endif  // ZIRCON_ASSERT_H_
