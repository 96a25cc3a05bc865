// A library that is built twice. Its calls are at the same places, but its frames differ in size.

#include <stdlib.h>

static __thread void* volatile latest;

__attribute__((noipa)) static void NAME(void) {
  volatile char room[SIZE];
  room[0] = 0;
  latest = malloc(sizeof(room));
}

void enter(void) {
  NAME();
  latest = NULL;
}
