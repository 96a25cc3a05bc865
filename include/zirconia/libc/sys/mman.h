// glibc's <sys/mman.h>, and what Fuchsia's libc adds to it.

#pragma GCC system_header
#include_next <sys/mman.h>

// Asks for memory that may later be made executable, which on Linux all memory may.
#ifndef MAP_JIT
#define MAP_JIT 0
#endif
