# Memcheck has nothing to say of a sound program, not even a warning, but finds real bugs.
source "$(dirname "$0")/support.bash"
valgrind -q true &>/dev/null || skip "valgrind is not installed, or does not work here"
with_harness tour cc
memcheck=(valgrind --error-exitcode=9 --leak-check=full --vgdb=no --read-inline-info=no)

# With -q there would be no warning to see.
clean() {
  "$@" >output 2>&1 && ! grep -qiE 'warning|unhandled|ERROR SUMMARY: [1-9]' output ||
    fail "$*: $(cat output)"
}
clean "${memcheck[@]}" --trace-children=yes ./tour tour
clean "${memcheck[@]}" --px-default=allregs-at-mem-access ./tour faults
# Here the system is founded outside valgrind.
clean "$zirconia" run -- "${memcheck[@]}" ./tour --role timers

expect 9 '*Invalid write*zx_channel_read*block of size 8*' \
  "${memcheck[@]}" ./tour --role read_into_too_little
expect 9 '*depends on uninitialised*use_what_was_not_read*' \
  "${memcheck[@]}" ./tour --role use_what_was_not_read
expect 9 '*770 bytes in 10 blocks are definitely lost*' "${memcheck[@]}" ./tour --role leak
