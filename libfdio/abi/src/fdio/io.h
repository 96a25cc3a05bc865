#include <lib/fdio/limits.h>
#include <lib/fdio/processargs.h>
#include <limits.h>
#include <poll.h>
#include <unistd.h>
#include <zircon/types.h>

// cbindgen:declarations
