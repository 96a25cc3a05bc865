#include <threads.h>
#include <zircon/types.h>

// cbindgen:declarations
