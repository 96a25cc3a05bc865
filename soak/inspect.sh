#!/usr/bin/env bash
# Reads systems that are busy, stopped inside transactions, or scrambled.
set -euo pipefail
SOAK=${SOAK:-60} bash c-tests/inspect/ps.sh "${OUT:-build/release}/stage" -q Disturbance
