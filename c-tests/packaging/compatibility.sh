# docs/compatibility.md has one true row for each zx_ function that libzircon exports.
set -euo pipefail
export LC_ALL=C
root=$(dirname "$0")/../..

# The calls of the rows whose other cells match a pattern.
rows() { sed -En "s/^\| \`(zx_\w+)\` \| ($1)\$/\1/p" "$root/docs/compatibility.md" | sort; }

status=0
diff --label "well-formed rows" --label exports -U0 \
  <(rows '(full|unsupported) \|.*\||partial \| .+ \|') \
  <(nm --dynamic --defined-only --portability "$1/lib/libzircon.so" | grep -o '^zx_\w*' | sort) ||
  status=1
diff --label "unsupported rows" --label unsupported.rs -U0 \
  <(rows 'unsupported .*') \
  <(sed -En 's/^ +(zx_\w+)$/\1/p' "$root/libzircon/src/syscalls/unsupported.rs" | sort) || status=1
exit $status
