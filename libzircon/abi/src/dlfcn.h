#include <dlfcn.h>
#include <zircon/types.h>
