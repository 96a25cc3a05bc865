# Every bundled library has installed C++ bindings, and they compile together.
set -euo pipefail
for library in "$(dirname "$0")"/../../fidl/libraries/fuchsia.*; do
  printf '#include <fidl/%s/cpp/%s.h>\n' "${library##*/}" fidl "${library##*/}" wire_test_base
done | "${CXX:-c++}" -std=c++20 -Wall -Wextra -Werror -fsyntax-only \
  -I"$1/include" -I"$1/include/zirconia/cpp" -xc++ -
