#!/usr/bin/env bash
# Random calls against the model, every call with bad arguments, and running out of each resource.
set -euo pipefail
programs=${OUT:-build/release}/c-tests
times=${SOAK:-1}

SOAK=$((times * 150)) "$programs/model-sequences" | grep '^model:'
SOAK=$((times * 100)) "$programs/limits-arguments" every_call | grep '^arguments:'
SOAK=$((times * 40)) "$programs/limits-exhaustion" nearly_all | grep '^exhaustion:'
SOAK=$((times * 40)) "$programs/limits-files" every_use_without_nearly_all | grep '^files:'
