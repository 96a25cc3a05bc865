# Plain LD_PRELOAD with ZIRCONIA_BIND.
set -euo pipefail
prefix=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir dir 'odd;=:%'
echo hello >dir/file

# usage: expect OUTPUT BINDS SCRIPT
expect() {
  local output
  output=$(ZIRCONIA_BIND=$2 LD_PRELOAD=${library:-$prefix/lib/libfdio.so} "$BASH" -c "$3" 2>&1) ||
    output+=" (status $?)"
  if [[ $output != $1 ]]; then
    echo "line ${BASH_LINENO[0]}: expected '$1', but got '$output'"
    exit 1
  fi
}

expect hello /pkg=dir 'cd /pkg && cat file'
expect written '/a%20b=odd%3B%3D%3A%25;' 'echo written >"/a b/file"; cat odd*/file'
expect '*Permission denied (status 1)' /pkg=dir:ro 'echo >/pkg/file'
expect $'.\n..\nfile' /pkg=dir 'LC_ALL=C ls -a /pkg'

# One folder in memory serves all the processes, and outlasts each program.
expect $'1\n2' /data=:memfs '(echo 1 >/data/log); exec 3>>/data/log; exec sh -c "echo 2 >&3; cat /data/log"'
expect hello /pkg=dir 'env -i /bin/cat /pkg/file'
expect '' /pkg=dir 'env -i /usr/bin/env'
expect $'1\nhello' /data=:memfs 'echo 1 >/data/log; ZIRCONIA_BIND+=";/pkg=dir" cat /data/log /pkg/file'
expect hello /pkg=dir 'cat /dev/stdin </pkg/file'

# Python closes every descriptor that it does not know before it starts a child.
expect hello /pkg=dir 'python3 -c "import subprocess; subprocess.run([\"cat\", \"file\"], cwd=\"/pkg\")"'

# An allocator may look for its settings while it holds its lock, as jemalloc does.
cc -w -x c -o allocator - <<'END'
#include <stdlib.h>
#include <unistd.h>
static int is_locked;
void* malloc(size_t size) {
  extern void* __libc_malloc(size_t);
  if (is_locked++) abort();
  access("/pkg/../etc/malloc.conf", R_OK);
  is_locked--;
  return __libc_malloc(size);
}
int main(void) { free(malloc(1)); }
END
expect '' /other/pkg=dir ./allocator

# A sanitizer's runtime stays first.
if cc -fsanitize=address -x c -o sanitized - <<<'int main(void) {}' 2>/dev/null && ./sanitized; then
  expect '' /pkg=dir ./sanitized
fi

# A program that starts inside a bind is in the bind.
expect '*Permission denied (status 1)' "$(pwd -P)=.:ro" 'rm dir/file'

# A bind that cannot be made stops the program before it starts.
expect 'zirconia: ZIRCONIA_BIND: pkg=dir: PATH must be absolute* (status 125)' pkg=dir 'echo ran'
expect '*/pkg=none: No such file or directory* (status 125)' /pkg=none 'echo ran'
expect '*/pkg=dir:rw: the only options* (status 125)' /pkg=dir:rw 'echo ran'
expect '*two hexadecimal digits* (status 125)' /pkg=dir%0 'echo ran'
expect '*another bind (status 125)' '/pkg=dir;/pkg/data=:memfs' 'echo ran'

# LD_PRELOAD cannot spell a space, but the libraries may still be installed under one.
mkdir 'with space'
cp "$prefix"/lib/lib{fdio,zircon}.so.1 'with space'
LD_LIBRARY_PATH="$scratch/with space" library=libfdio.so.1 expect hello /pkg=dir 'env -i /bin/cat /pkg/file'
