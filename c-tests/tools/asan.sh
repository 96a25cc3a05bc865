# AddressSanitizer, LeakSanitizer and UndefinedBehaviorSanitizer are quiet, but find real bugs.
source "$(dirname "$0")/support.bash"
sanitize=(-fsanitize=address,undefined -fno-sanitize-recover=all)

# Each compiler gets one of the two link orders.
for choice in 'gcc -lfdio -lzircon' 'clang -lzircon -lfdio'; do
  read -r compiler libraries <<<"$choice"
  export ASAN_OPTIONS=symbolize=0
  if ! can_run $compiler "${sanitize[@]}"; then
    ASAN_OPTIONS+=:detect_leaks=0
    can_run $compiler "${sanitize[@]}" || { echo "skipped: $compiler has no working ASan"; continue; }
    echo "skipped: LeakSanitizer with $compiler, which needs ptrace"
  fi
  with_harness tour $compiler "${sanitize[@]}"
  silent ./tour
  expect 1 '*heap-buffer-overflow*WRITE of size 1 *' ./tour --role overflow
  expect 1 '*SEGV on unknown address 0x000000000040*' ./tour --role crash
  expect 1 '*heap-buffer-overflow*WRITE of size 4 *8-byte region*' ./tour --role read_into_too_little
  expect 1 '*heap-buffer-overflow*READ of size 4 *8-byte region*' ./tour --role write_from_too_little
  [[ $ASAN_OPTIONS == *detect_leaks* ]] || expect 1 '*Direct leak of * in * object*' ./tour --role leak
done
