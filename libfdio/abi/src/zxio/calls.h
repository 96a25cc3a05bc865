#include <lib/zxio/types.h>
#include <zircon/types.h>

// cbindgen:declarations
