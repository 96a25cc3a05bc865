# Runs `zirconia trace` on programs/subject.c, and reads what it writes.
PREFIX=$(realpath "$1") exec python3 -B "$(dirname "$0")/checks.py" "${@:2}"
