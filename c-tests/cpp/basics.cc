// The tests that need no FIDL, as one translation unit to parse the standard headers once.

#define ZX_ASSERT_LEVEL 2

#include "basics/async.cc"
#include "basics/fbl.cc"
#include "basics/fit.cc"
#include "basics/fpromise.cc"
#include "basics/zx.cc"
