# A program that is not linked to libzircon, and only declares its calls, works when it is preloaded.
source "$(dirname "$0")/support.bash"

cc -Wall -Werror -fPIE -pie -xc - -o program <<'EOF'
#include <stdio.h>
#define WEAK __attribute__((weak))
WEAK int zx_channel_create(unsigned, unsigned*, unsigned*);
WEAK int zx_channel_write(unsigned, unsigned, const void*, unsigned, const void*, unsigned);
WEAK int zx_channel_read(unsigned, unsigned, void*, void*, unsigned, unsigned, void*, void*);

int main(void) {
  unsigned first, second;
  char text[16] = "no Zircon";
  if (zx_channel_create && (zx_channel_create(0, &first, &second) ||
                            zx_channel_write(first, 0, "sent", 5, NULL, 0) ||
                            zx_channel_read(second, 0, text, NULL, 16, 0, NULL, NULL))) {
    return 1;
  }
  puts(text);
}
EOF
expect 0 'no Zircon' ./program
expect 0 sent env LD_PRELOAD="$prefix/lib/libzircon.so" ./program
expect 0 sent "$zirconia" run ./program
