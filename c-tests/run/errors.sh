# Each subcommand's errors say what to do next, and an output that fails never makes one panic.
source "$(dirname "$0")/support.bash"
mkdir folder
touch notes
echo '{}' >root.cml
echo 'library demo;' >demo.fidl

for command in run trace heapdump; do
  expect 127 'zirconia: absent: command not found: *on PATH*' "$zirconia" $command absent
  expect 127 'zirconia: notes: command not found: *say ./notes' "$zirconia" $command notes
  expect 127 'zirconia: ./absent: no such file: check the path*' "$zirconia" $command ./absent
  expect 126 'zirconia: ./notes: Permission denied: *chmod +x' "$zirconia" $command ./notes
  expect 126 'zirconia: ./folder: *it is a folder*' "$zirconia" $command ./folder
done

for command in 'trace -o % true' 'trace --perfetto % true' 'heapdump -o % true' \
  'heapdump --svg % true' 'component compile root.cml -o %'; do
  expect 1 'zirconia: cannot write no/out: No such file or directory: make its folder first' \
    "$zirconia" ${command/\%/no/out}
  expect 1 'zirconia: cannot write folder: *: name a file in it' "$zirconia" ${command/\%/folder}
done
expect 1 '*Not a directory: write elsewhere' "$zirconia" fidl --cpp notes demo.fidl

for command in 'run --bind /pkg=absent true' 'trace --fidl absent -- true' \
  'component check --packages absent root.cml'; do
  expect 1 '*absent: No such file or directory: check the path' "$zirconia" $command
done

# Descriptor 4 is a pipe with no reader, and 5 is always full.
mkfifo pipe
exec 3<>pipe 4>pipe 3<&- 5>/dev/full
with_stdout() { "$zirconia" "${@:2}" >&"$1"; }
with_stderr() { "$zirconia" "${@:2}" 2>&"$1"; }

for command in prefix 'completions bash' 'component check root.cml' 'component graph root.cml'; do
  expect 0 '' with_stdout 4 $command
  expect 1 'zirconia: cannot write the standard output: No space*' with_stdout 5 $command
done
for descriptor in 4 5; do
  expect 127 '' with_stderr $descriptor run absent
  expect 126 '' with_stderr $descriptor trace ./notes
  expect 1 '' with_stderr $descriptor fidl root.cml
  expect 1 '' with_stderr $descriptor component check demo.fidl
done
