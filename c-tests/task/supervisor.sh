# The example of restricted mode runs its guest.
set -euo pipefail
program=$(mktemp)
trap 'rm -f "$program"' EXIT
cc -Wall -Wextra -Werror -I"$1/include" "$(dirname "$0")/../../examples-c/supervisor.c" \
  -o "$program" -L"$1/lib" -lzircon
output=$(LD_LIBRARY_PATH=$1/lib "$program" 2>&1) || true
if [[ $output == "restricted mode is not available" ]]; then
  echo "skipped: the supervisor example, because $output"
  exit 77
fi
[[ $output == $'write: hello from the guest\nexit: 42' ]] || {
  echo "$output" >&2
  exit 1
}
