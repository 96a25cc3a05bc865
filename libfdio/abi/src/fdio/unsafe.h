#include <lib/fdio/fdio.h>
#include <zircon/types.h>

// cbindgen:declarations
