# Random file operations have the same outcome in a bound folder, and in memory, as in a plain one.
source "$(dirname "$0")/support.bash"
mkdir plain host
"$zirconia" run --bind /bound=host --memfs /memory -- \
  python3 -B "$here/operations.py" "${SEEDS:-6}" "$scratch/plain" /bound /memory
diff -r --no-dereference plain host
