# Each library exports what packaging/LIBRARY.exports lists, and a `_zx_` twin of each `zx_` name.
set -euo pipefail
export LC_ALL=C
status=0
for list in "$(dirname "$0")"/../../packaging/*.exports; do
  library=$1/lib/$(basename "$list" .exports).so
  sort --check --unique "$list"
  diff --label "$list" --label "$library" -U0 \
    <(sed 's/^zx_.*/&\n_&/' "$list" | sort) \
    <(nm --dynamic --defined-only --portability "$library" | cut -d' ' -f1 | sort) || status=1
done
exit $status
