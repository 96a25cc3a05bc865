# Everyday programs print the same in a bound folder, and in memory, as in a plain one.
source "$(dirname "$0")/support.bash"
mkdir plain host
for tool in git perl gzip flock; do
  type $tool >/dev/null 2>&1 || echo "skipped: $tool, because it is not installed"
done

bash "$here/tools.bash" "$scratch/plain" >expected 2>&1 || fail "$(cat expected)"
for bind in --bind=/work-here=host --memfs=/work-here; do
  "$zirconia" run "$bind" -- bash "$here/tools.bash" /work-here >actual 2>&1 || true
  diff -u --label plain --label "$bind" expected actual
done
diff -r --no-dereference --exclude=.git plain host
