#!/usr/bin/env bash
# Traces floods of calls, processes that are killed in their calls, and damaged FIDL messages.
set -euo pipefail
export SOAK=$((${SOAK:-1} * 100))
bash c-tests/trace/trace.sh "${OUT:-build/release}/stage" \
  Processes.test_nothing_is_lost_in_a_flood \
  Processes.test_killed_processes_damage_nothing \
  Fidl.test_no_message_upsets_the_tracer
echo "trace: $((SOAK * 20000)) calls with none lost, $((SOAK * 20)) kills, $((SOAK * 500)) damaged messages"
