# `zirconia run` becomes its program, and explains what it cannot do.
source "$(dirname "$0")/support.bash"
run() { "$zirconia" run "$@"; }
mkdir folder
touch file

expect 7 'a b|--bind|' run --bind /pkg=folder -- sh -c 'printf "%s|" "$@"; exit 7' sh 'a b' --bind
expect 0 piped run --memfs /data cat <<<piped
expect 0 -15 python3 -c 'import subprocess, sys; print(subprocess.call(sys.argv[1:]))' \
  "$zirconia" run --bind /pkg=folder -- sh -c 'kill -TERM $$'
"$zirconia" run -- sh -c 'trap "exit 9" USR1; : >ready; while :; do sleep 0.01; done' &
eventually test -e ready
kill -USR1 $!
status=0
wait $! || status=$?
((status == 9)) || fail "the signal led to $status"

expect 2 '*<CMD>*' run --bind /pkg=folder
expect 1 'zirconia: --bind /pkg=absent: cannot open absent: No such file*' run --bind /pkg=absent true
expect 1 '*: file is not a folder' run --bind /pkg=file true
expect 1 '*cannot open folder:rx*' run --bind /pkg=folder:rx true
expect 1 '*expected PATH=DIR*' run --bind folder true
expect 1 '*the folder after = is missing' run --bind /pkg=:ro true
expect 1 '*must start with /' run --bind pkg=folder true
expect 1 '*must be below /' run --memfs // true
expect 1 '*must not contain ..' run --memfs /a/../b true
expect 1 'zirconia: --memfs /pkg/: /pkg is already bound' run --bind /pkg=folder --memfs /pkg/ true
expect 1 '*nested, and /a/b is inside /a' run --bind /a/b=folder --bind /a=folder true
expect 1 '*nested, and /a/b is inside /a' run --memfs /a --memfs /a/b true
expect 0 '' run --memfs /a --memfs /ab true

printf '#!/no/such/shell\n' >orphan
printf 'echo no first line\n' >bare
printf '#!./static\n' >script
chmod +x orphan bare script
expect 126 '*its interpreter "/no/such/shell" is missing' run ./orphan
expect 0 'no first line' run ./bare

for kind in -static -static-pie; do
  cc -nostdlib -fPIE $kind -xc - -o static <<<'void _start(void) { __builtin_trap(); }'
  expect 126 'zirconia: ./static: it is a statically linked program*' run ./static
done
expect 126 '*its interpreter "./static" is a statically linked program*' run ./script
