# Runs `zirconia run --leaks` and `--bad-handles` on programs/handles.c and programs/objects.cc.
PREFIX=$(realpath "$1") exec python3 -B "$(dirname "$0")/checks.py" "${@:2}"
