#include <limits.h>

// cbindgen:declarations
