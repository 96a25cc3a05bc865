#!/usr/bin/env bash
# Runs the scenarios in libzircon/src/trials/schedules under a million of shuttle's schedules.
set -euo pipefail

SOAK=${SOAK:-120} "${CARGO:-cargo}" test -q -p libzircon --lib trials::schedules -- --nocapture 2>&1 |
  awk '/^(running 0|test result: ok. 0|$)/ { next }
       { print }
       $3 == "schedules," { scenarios++; schedules += $2 }
       END { printf "%d scenarios, %d schedules\n", scenarios, schedules; exit !schedules }'
