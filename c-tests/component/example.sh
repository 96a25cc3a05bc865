# The example realm, as `make` has built it, keeps its count from one run to the next.
set -euo pipefail
zirconia=$1/bin/zirconia
root=$(realpath "$(dirname "$0")/../../examples-c/realm/meta/root.cml")
XDG_STATE_HOME=$(mktemp -d)
export XDG_STATE_HOME
trap 'rm -rf "$XDG_STATE_HOME"' EXIT

"$zirconia" component check "$root"
for run in 1 2; do
  output=$("$zirconia" component run "$root" 2>&1)
  # Lines of different programs may overtake each other.
  diff <(LC_ALL=C sort <<<"$output") - <<END
[/client/helpers:one] started
[/client] Hello, client!
[/client] Hello, parent!
[/client] This is run $run.
[/server] started
END
done
