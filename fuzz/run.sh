#!/usr/bin/env bash
# Fuzzes under libFuzzer, and prints a line of counts for each target.
#
# usage: fuzz/run.sh SECONDS [TARGET...]   spend that much processor time on each, by default on all
#        fuzz/run.sh --again TARGET FILE   run one input
#
# SEED is libFuzzer's seed. build/fuzz/TARGET keeps the corpus, the log and any failing input.
set -euo pipefail
cd "$(dirname "$0")/.."

host=$(rustc --print host-tuple)
out=$PWD/build/fuzz
built=$out/target/$host/fuzz
if command -v clang++ >/dev/null; then
  export CXX=clang++
else
  echo "skipped: coverage of the C++ codec, which needs clang++"
fi
# Naming the platform keeps the counters out of build scripts.
RUSTC_WRAPPER=$PWD/fuzz/instrument.sh cargo build --quiet --locked --profile fuzz \
  --target "$host" --target-dir "$out/target" -p zirconia-fuzz --features libfuzzer

export LD_LIBRARY_PATH=$built/deps
TMPDIR=$(mktemp -d)
export TMPDIR
trap 'chmod -R u+rwx "$TMPDIR"; rm -rf "$TMPDIR"' EXIT

if [[ ${1-} == --again ]]; then
  FUZZ_TARGET=$2 "$built/guided" "$(cd "$OLDPWD" && realpath "$3")"
  exit
fi

seconds=${1:?usage: fuzz/run.sh SECONDS [TARGET...]}
shift
status=0
for target in ${*:-$("$built/guided" 2>/dev/null)}; do
  mkdir -p "$out/$target/corpus"
  log=$out/$target/log
  if FUZZ_TARGET=$target FUZZ_CORPUS=$out/$target/corpus FUZZ_SECONDS=$seconds "$built/guided" \
    -seed="${SEED:-1}" -max_len=8192 -timeout=300 -print_final_stats=1 \
    -artifact_prefix="$out/$target/" "$out/$target/corpus" 2>&1 | grep -av '^zirconia: ' >"$log"; then
    verdict=passed
  else
    verdict="FAILED, see $log"
    status=1
  fi
  awk -v target="$target" -v verdict="$verdict" '
    / cov: / { for (i = 1; i < NF; ++i) if ($i == "cov:") edges = $(i + 1) }
    /\tINITED / { seeded = edges }
    /number_of_executed_units/ { runs = $2 }
    END { printf "%-17s %9d runs %6d edges (%d at the start)  %s\n", target, runs, edges, seeded, verdict }
  ' "$log"
done
exit $status
