#!/usr/bin/env bash
# Kills a process at every step of every script in libzircon/src/trials/death.
set -euo pipefail

SOAK=${SOAK:-32} "${CARGO:-cargo}" test -q -p libzircon --lib trials::death -- --nocapture 2>&1 |
  awk '/^(running 0|test result: ok. 0|$)/ { next }
       { print }
       /steps of recovery$/ { scripts++; calls += $2; deaths += $4; seconds += $9 }
       END { printf "%d scripts, %d calls, %d deaths, %d second deaths\n", scripts, calls, deaths, seconds
             exit !deaths }'
