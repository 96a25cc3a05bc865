// The host's <limits.h>, and what Fuchsia's libc adds to it.

#pragma GCC system_header
#include_next <limits.h>

#ifndef PAGE_SIZE
#define PAGE_SIZE 4096
#endif
#ifndef PAGESIZE
#define PAGESIZE PAGE_SIZE
#endif
