# What the tests of the sanitizers, valgrind and gdb share.
source "$(dirname "$0")/../run/support.bash"
unset ASAN_OPTIONS LSAN_OPTIONS TSAN_OPTIONS UBSAN_OPTIONS VALGRIND_OPTS DEBUGINFOD_URLS
programs=$here/programs
link=(-L"$prefix/lib" -Wl,-rpath,"$prefix/lib")
# This valgrind and this gdb may be older than the compiler's newest debug format.
flags=(-gdwarf-4 -Wall -Wextra -Werror -D_GNU_SOURCE -I"$prefix/include"
  -I"$prefix/include/zirconia/libc" -I"$here/../harness")

skip() {
  echo "skipped: $*"
  exit 77
}

# can_run COMPILER FLAG...: whether a program that is built so works here.
can_run() {
  echo 'int main(void) { return 0; }' | "$@" -xc - -o probe && ./probe
} &>/dev/null

# with_harness NAME COMPILER FLAG...: builds programs/NAME.c as ./NAME.
with_harness() {
  local name=$1
  shift
  printf '#include "%s"\n' "$programs/$name.c" "$here"/../harness/*.c |
    "$@" "${flags[@]}" -xc - -o "$name" "${link[@]}" ${libraries:--lfdio -lzircon}
}

# silent COMMAND...: it succeeds, and writes nothing to stderr.
silent() {
  "$@" >output 2>errors && [[ ! -s errors ]] || fail "$*: $(cat output errors)"
}
