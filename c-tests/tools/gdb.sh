# gdb, as it comes, runs a sound program to its end and stops at a real crash.
source "$(dirname "$0")/support.bash"
command -v gdb >/dev/null || skip "gdb is not installed"
debug() { SHELL=/bin/sh gdb -q -nx -batch -ex 'set print thread-events off' "$@"; }
[[ $(debug -ex run true 2>&1) == *'exited normally'* ]] || skip "gdb may not use ptrace here"
with_harness tour cc

runs_through() {
  debug -ex run --args ./tour "$1" >output 2>&1
  grep -q 'exited normally' output && ! grep -q 'received signal' output || fail "$(cat output)"
}
runs_through tour
if ./tour --role userfaultfd; then
  runs_through faults
else
  echo "skipped: page faults under gdb, which need userfaultfd"
fi

expect 0 '*received signal SIGSEGV*#0 *test_role_crash *' debug -ex run -ex bt --args ./tour --role crash
expect 0 '*received signal SIGSEGV*#0 *test_role_crash_on_a_lost_page *' \
  debug -ex run -ex bt --args ./tour --role crash_on_a_lost_page

# From each instruction of an entry stub, and from deep inside a call that sleeps.
trail='*zx_nanosleep*in test_role_idle *in main *'
expect 0 "$trail$trail$trail$trail" debug -ex start -ex 'tbreak *zx_nanosleep' -ex continue \
  -ex bt -ex stepi -ex bt -ex stepi -ex bt -ex 'catch syscall futex' \
  -ex 'condition $bpnum $_thread == 1' -ex continue -ex bt --args ./tour --role idle
