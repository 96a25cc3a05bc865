#!/usr/bin/env bash
# Coverage-guided fuzzing of every parser.
exec fuzz/run.sh $((30 * ${SOAK:-1}))
