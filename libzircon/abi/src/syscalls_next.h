#include <assert.h>
#include <zircon/availability.h>
#include <zircon/syscalls.h>
#include <zircon/syscalls/debug.h>
#include <zircon/syscalls/exception.h>
#include <zircon/syscalls/iob.h>

// cbindgen:declarations

// The third argument is a later addition, and is null where a call leaves it out.
#define __ZX_FIRST_THREE(function, a, b, c, ...) function(a, b, c)
#define zx_restricted_bind_state(...) \
  __ZX_FIRST_THREE(zx_restricted_bind_state, __VA_ARGS__, NULL, NULL)
#define _zx_restricted_bind_state(...) \
  __ZX_FIRST_THREE(_zx_restricted_bind_state, __VA_ARGS__, NULL, NULL)
