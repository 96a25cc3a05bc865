#include <lib/zxio/types.h>
#include <unistd.h>
#include <zircon/types.h>

// cbindgen:declarations
