#include <zircon/syscalls/types.h>
#include <zircon/types.h>

// cbindgen:declarations
