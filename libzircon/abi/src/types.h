#include <zircon/errors.h>
#include <zircon/limits.h>
#include <zircon/rights.h>
#include <zircon/time.h>

// C++ has no `_Atomic`, so there a futex is a plain integer of the same layout.
#ifdef __cplusplus
typedef int zx_futex_t;
#else
#include <stdatomic.h>
typedef atomic_int zx_futex_t;
#endif

// cbindgen:declarations

#if __ZIRCONIA_API_2021
// Today this number stands for the boot timeline.
#define ZX_CLOCK_UTC 1u
#endif
