#!/usr/bin/env bash
# Random calls against the model, every call with bad arguments, running out of each resource, and
# the whole suite without privilege.
set -euo pipefail
programs=${OUT:-build/release}/c-tests
times=${SOAK:-1}
unset SOAK

make -s test-confined PROFILE="$(basename "${OUT:-build/release}")"
SOAK=$((times * 40)) "$programs/model-sequences" | grep '^model:'
SOAK=$((times * 40)) "$programs/limits-arguments" every_call | grep '^arguments:'
SOAK=$((times * 10)) "$programs/limits-exhaustion" nearly_all | grep '^exhaustion:'
SOAK=$((times * 10)) "$programs/limits-files" every_use_without_nearly_all | grep '^files:'
