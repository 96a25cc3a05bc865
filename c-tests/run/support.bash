# What the tests of `zirconia run` share. Each runs in a folder of its own.
set -euo pipefail
export LC_ALL=C TZ=UTC
prefix=$(realpath "$1")
zirconia=$prefix/bin/zirconia
here=$(realpath "$(dirname "$0")")
scratch=$(realpath "$(mktemp -d)")
trap 'chmod -R u+rwx "$scratch"; rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "line ${BASH_LINENO[-2]}: $*" >&2
  exit 1
}

# expect STATUS PATTERN COMMAND...: the command ends so, and all that it prints matches the glob.
expect() {
  local wanted=$1 pattern=$2 status=0 output
  shift 2
  output=$("$@" 2>&1) || status=$?
  [[ $status == "$wanted" && $output == $pattern ]] ||
    fail "expected $wanted and '$pattern', but got $status and '$output'"
}

# Polls until a command succeeds.
eventually() {
  for _ in {1..3000}; do
    "$@" && return
    sleep 0.01
  done
  fail "never: $*"
}
