#include <zircon/syscalls/exception.h>

// cbindgen:declarations
