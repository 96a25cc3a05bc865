#!/usr/bin/env bash
# 10,000 kills and as many suspends among eight processes, and 200 more systems that lose their
# first process.
set -euo pipefail

SOAK=${SOAK:-50} "${OUT:-build/release}/c-tests/death-storm"
