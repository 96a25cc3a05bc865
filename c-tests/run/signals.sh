# Holds the commands that stay behind as a program's parent to how it would get its signals alone.
PREFIX=$(realpath "$1") exec python3 -B "$(dirname "$0")/signals.py" "${@:2}"
