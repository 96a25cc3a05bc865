#!/bin/sh
# dlopen_vmo and the loader service, from a program that is built with __Fuchsia__ defined.
set -eu
prefix=$1 here=$(cd "$(dirname "$0")" && pwd) work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

library() {
  name=$1 source=$2
  shift 2
  echo "$source" | ${CC:-cc} -shared -fPIC -o "$name" -xc - -xnone "$@"
}
library one.so 'int value(void) { return 1; }'
library two.so 'int value(void) { return 2; }'
library base.so 'int base(void) { return 40; }' -Wl,-soname,libbase.so
library top.so 'int base(void); int value(void) { return base() + 2; }' base.so
library starter.so '
#include <threads.h>
#include <unistd.h>
static mtx_t mutex;
static int work(void* unused) { return mtx_lock(&mutex) + mtx_unlock(&mutex) + dup2(1, 1); }
int result;
__attribute__((constructor)) static void start(void) {
  thrd_t thread;
  if (thrd_create(&thread, work, 0) == thrd_success) thrd_join(thread, &result);
}' -pthread

${CC:-cc} -Wall -Wextra -Werror -D_GNU_SOURCE -D__Fuchsia__ -I"$prefix/include" -I"$here/../harness" \
  "$here/dlfcn/cases.c" "$here"/../harness/*.c -o cases -L"$prefix/lib" -Wl,-rpath,"$prefix/lib" -lzircon
./cases
LD_LIBRARY_PATH=$prefix/lib LD_PRELOAD=libfdio.so.1 ./cases constructor
