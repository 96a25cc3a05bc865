# Every C header compiles by itself, and all of them do as C11, C++17 and C++20 with GCC and Clang.
set -euo pipefail
include=$1/include
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Each is included twice, to try its guard.
(cd "$include" && find zircon lib/{fdio,sync,zxio} -name '*.h' 2>/dev/null || true) |
  while read -r header; do
    printf '#include <%s>\n' "$header" "$header" >"$scratch/${header//\//-}.c"
  done
cat "$scratch"/*.c >"$scratch/together"
test -s "$scratch/together"

flags=(-fsyntax-only -Wall -Wextra -Werror -Wundef -I"$include")
gcc "${flags[@]}" -xc -std=c11 "$scratch"/*.c
gcc "${flags[@]}" -xc++ -std=c++17 "$scratch"/*.c

for compiler in gcc clang; do
  if ! command -v $compiler >/dev/null; then
    echo "skipped: the headers under $compiler, because it is not installed"
    continue
  fi
  check=($compiler "${flags[@]}")
  "${check[@]}" -xc -std=c11 "$scratch/together"
  "${check[@]}" -xc++ -std=c++17 "$scratch/together"
  "${check[@]}" -xc++ -std=c++20 "$scratch/together"
  "${check[@]}" -xc++ -std=c++14 "$scratch/zircon-syscalls.h.c"
  "${check[@]}" -xc -std=c11 -DZIRCONIA_API=2021 "$scratch/together"
  "${check[@]}" -xc++ -std=c++20 -DZIRCONIA_API=2021 -D__Fuchsia__ -I"$include/zirconia/libc" \
    "$scratch/together"
done
