# `zirconia fidl`: what it writes, what it leaves alone, and how it fails.
set -euo pipefail
zirconia=$1/bin/zirconia
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
fail() {
  echo "$*" >&2
  exit 1
}
refuses() {
  local message=$1
  shift
  ! "$zirconia" fidl "$@" 2>errors || fail "accepted: $*"
  grep -qF -- "$message" errors || fail "no '$message' in: $(cat errors)"
}

cat >a.fidl <<'END'
@available(added=1)
library demo.a;
using demo.b;
using fuchsia.io;
@available(removed=2)
const OLD fuchsia.io.Name = demo.b.TEXT;
END
printf 'library demo.b;\nconst TEXT string = "é";\n' >'b b.fidl'

"$zirconia" fidl --cpp 'the out' a.fidl 'b b.fidl' ./a.fidl
[[ $(echo 'the out'/fidl/*) == 'the out/fidl/demo.a the out/fidl/demo.b' ]] || fail "wrong libraries"
header='the out/fidl/demo.a/cpp/common_types.h'
! grep -q kOld "$header" || fail "HEAD is not the default level"

touch -d @1 'the out'/fidl/*/cpp/*
"$zirconia" fidl --cpp 'the out' --available demo:1 a.fidl 'b b.fidl'
grep -qF 'kOld[] = "\303\251"' "$header" || fail "level 1 lacks its constant"
[[ $(find 'the out' -type f -newermt @2) == "$header" ]] || fail "an unchanged header was rewritten"

iconv -f UTF-8 -t UTF-16 'b b.fidl' >wide.fidl
"$zirconia" fidl --cpp wide wide.fidl
diff -r wide/fidl/demo.b 'the out/fidl/demo.b'

iconv -f UTF-8 -t ISO-8859-1 'b b.fidl' >latin.fidl
refuses 'latin.fidl:2:22' --cpp none latin.fidl
refuses 'a.fidl:3:7' --cpp none a.fidl
refuses 'cannot read missing.fidl' --cpp none missing.fidl
refuses 'not an API level' --cpp none --available demo:0 wide.fidl
[[ ! -e none ]] || fail "a failure left output behind"
refuses 'cannot write' --cpp a.fidl wide.fidl
