#include <lib/fdio/io.h>
#include <zircon/types.h>

// cbindgen:declarations
