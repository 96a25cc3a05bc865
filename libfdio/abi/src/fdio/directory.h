#include <lib/fdio/fd.h>
#include <lib/fdio/fdio.h>
#include <unistd.h>
#include <zircon/types.h>

// cbindgen:declarations
