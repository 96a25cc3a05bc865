// <zircon/availability.h>: API levels. The libraries hold every level's functions at once, so the
// annotations hide nothing. The level is HEAD unless __Fuchsia_API_level__ is defined.

#ifndef ZIRCON_AVAILABILITY_H_
#define ZIRCON_AVAILABILITY_H_

#define __ZX_LEVEL_NEXT 0xFFD00000
#define __ZX_LEVEL_HEAD 0xFFE00000
#define __ZX_LEVEL_PLATFORM 0xFFF00000

// The number of a level that is given by number or by name. A name expands to two arguments, which
// moves its number into the place that is picked.
#define __ZX_LEVEL_NAME_NEXT , __ZX_LEVEL_NEXT
#define __ZX_LEVEL_NAME_HEAD , __ZX_LEVEL_HEAD
#define __ZX_LEVEL_NAME_PLATFORM , __ZX_LEVEL_PLATFORM
#define __ZX_LEVEL_SECOND(first, second, ...) second
#define __ZX_LEVEL_PICK(...) __ZX_LEVEL_SECOND(__VA_ARGS__)
#define __ZX_LEVEL(level) __ZX_LEVEL_PICK(__ZX_LEVEL_NAME_##level, level, 0)

#ifdef __Fuchsia_API_level__
#define __ZX_TARGET_LEVEL __Fuchsia_API_level__
#else
#define __ZX_TARGET_LEVEL __ZX_LEVEL_HEAD
#endif

#define FUCHSIA_API_LEVEL_AT_LEAST(level) (__ZX_TARGET_LEVEL >= __ZX_LEVEL(level))
#define FUCHSIA_API_LEVEL_AT_MOST(level) (__ZX_TARGET_LEVEL <= __ZX_LEVEL(level))
#define FUCHSIA_API_LEVEL_LESS_THAN(level) (__ZX_TARGET_LEVEL < __ZX_LEVEL(level))

#define ZX_AVAILABLE_SINCE(added)
#define ZX_DEPRECATED_SINCE(added, deprecated, advice)
#define ZX_REMOVED_SINCE(added, deprecated, removed, advice)

#endif  // ZIRCON_AVAILABILITY_H_
