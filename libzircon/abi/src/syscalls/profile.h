#include <zircon/syscalls/scheduler.h>
#include <zircon/types.h>

// cbindgen:declarations
