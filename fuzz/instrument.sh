#!/bin/sh
# Cargo's RUSTC_WRAPPER for run.sh: adds libFuzzer's counters to the crates that read input. The
# kernel gets none, so that it does not steer the search.

case "$* " in *" --target "*) ;; *) exec "$@" ;; esac
case $CARGO_PKG_NAME in
  component | fdio-paths | fidl* | heapdump-* | libfdio | vfs | zirconia-fuzz) ;;
  addr2line | gimli | object) ;;
  *) exec "$@" ;;
esac
exec "$@" -Cpasses=sancov-module \
  -Cllvm-args=-sanitizer-coverage-level=3 \
  -Cllvm-args=-sanitizer-coverage-inline-8bit-counters \
  -Cllvm-args=-sanitizer-coverage-pc-table \
  -Cllvm-args=-sanitizer-coverage-trace-compares
