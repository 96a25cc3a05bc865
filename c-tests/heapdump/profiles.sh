# Runs `zirconia heapdump` on the programs in programs/, and reads what it writes.
PREFIX=$(realpath "$1") exec python3 -B "$(dirname "$0")/profiles.py" "${@:2}"
