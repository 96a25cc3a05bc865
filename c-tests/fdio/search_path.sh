#!/bin/sh
# A spawned program finds the libraries even where its own way to them is lost: LD_LIBRARY_PATH when
# it gets no environment, and $ORIGIN when it runs from a VMO.
set -eu
prefix=$1 work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cat >respawn.c <<'END'
#include <fcntl.h>
#include <lib/fdio/io.h>
#include <lib/fdio/spawn.h>
#include <stdlib.h>
#include <zircon/syscalls.h>

int main(int argc, char** argv) {
  const char* arguments[] = {"child", NULL};
  const uint32_t flags = FDIO_SPAWN_DEFAULT_LDSVC | FDIO_SPAWN_CLONE_STDIO;
  zx_handle_t vmo, child = ZX_HANDLE_INVALID;
  zx_info_process_t info = {0};
  if (argc == 1) {
    return getenv("LD_PRELOAD") ? 1 : 42;
  } else if (*argv[1] == 'p') {
    fdio_spawn(ZX_HANDLE_INVALID, flags, argv[0], arguments, &child);
  } else if (fdio_get_vmo_copy(open(argv[0], O_RDONLY), &vmo) == ZX_OK) {
    fdio_spawn_vmo(ZX_HANDLE_INVALID, flags, vmo, arguments, NULL, 0, NULL, &child, NULL);
  }
  zx_object_wait_one(child, ZX_PROCESS_TERMINATED, ZX_TIME_INFINITE, NULL);
  zx_object_get_info(child, ZX_INFO_PROCESS, &info, sizeof(info), NULL, NULL);
  return info.return_code != 42;
}
END
ln -s "$prefix/lib" lib
${CC:-cc} -Wall -Wextra -Werror -I"$prefix/include" -c respawn.c
${CC:-cc} respawn.o -o plain -Llib -lfdio -lzircon
${CC:-cc} respawn.o -o relative -Llib -Wl,-rpath,'$ORIGIN/lib' -lfdio -lzircon
LD_LIBRARY_PATH=$work/lib ./plain path
./relative vmo
