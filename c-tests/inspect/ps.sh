# Runs `zirconia ps` and `zirconia handles` on the systems in programs/systems.c.
PREFIX=$(realpath "$1") exec python3 -B "$(dirname "$0")/ps.py" "${@:2}"
