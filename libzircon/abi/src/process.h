#include <zircon/analyzer.h>
#include <zircon/types.h>

// cbindgen:declarations
