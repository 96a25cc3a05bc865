# ThreadSanitizer sees the order that the kernel puts threads in, and no more than that.
source "$(dirname "$0")/support.bash"
export TSAN_OPTIONS=atexit_sleep_ms=0:symbolize=${SYMBOLIZE:-0}

# Each compiler gets one of the two link orders.
for choice in 'gcc -lfdio -lzircon' 'clang -lzircon -lfdio'; do
  read -r compiler libraries <<<"$choice"
  can_run $compiler -fsanitize=thread || { echo "skipped: $compiler has no working TSan"; continue; }
  with_harness tour $compiler -fsanitize=thread
  silent ./tour
  with_harness ordering $compiler -fsanitize=thread
  silent ./ordering
  for way in $(./ordering --role ways); do
    expect 66 "*data race*Write of size 8*reported 1 warnings" ./ordering --role apart "$way"
  done
done

can_run g++ -fsanitize=thread || skip "g++ has no working TSan"
g++ -std=gnu++20 -fsanitize=thread "${flags[@]}" -g1 -I"$prefix/include/zirconia/cpp" \
  "$programs/loops.cc" -o loops "${link[@]}" -lzirconia-cpp -lfdio -lzircon
silent ./loops
expect 66 '*data race*of size 8*reported 1 warnings' ./loops race
