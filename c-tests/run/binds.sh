# What a program sees of its binds, however libfdio got into it, and that nothing stays behind.
source "$(dirname "$0")/support.bash"
run() { "$zirconia" run "$@"; }
odd='a b:c;d=e%41'
mkdir -p dir/sub "$odd" temporary
echo hello >dir/sub/greeting
echo odd >"$odd/file"

pipeline='ls -lR && tar cf - . | gzip | wc -c'
expect 0 "$(cd dir && bash -c "$pipeline")" run --bind /pkg=./dir -- bash -c "cd /pkg && $pipeline"

expect 0 odd run --bind "/x y:z;%41=$odd" cat '/x y:z;%41/file'
expect 0 odd run --bind "/deep/er=$odd:ro" cat /deep/er/file
expect 0 greeting run --bind "$scratch/temporary=dir/sub" ls "$scratch/temporary"
expect 0 hello run --bind /pkg=dir --memfs /data sh -c 'mv /pkg/sub /data; cat /data/sub/*; mv /data/sub /pkg'
expect 0 '' run --memfs /data ls -A /data

for change in 'echo >>sub/greeting' 'touch new' 'rm sub/greeting' 'mv sub bus' 'chmod 0 sub' 'mkdir new'; do
  run --bind /pkg=dir:ro sh -c "cd /pkg && ! $change" 2>/dev/null || fail "$change was allowed"
done
expect 0 $'dir\ndir/sub\ndir/sub/greeting' find dir

cp "$(type -P echo)" dir/say
printf '#!/bin/sh\necho "$0"\n' >dir/name
chmod +x dir/name
expect 0 said run --bind /pkg=dir /pkg/say said
expect 0 /pkg/name env PATH="/pkg:$PATH" "$zirconia" run --bind /pkg=dir:ro name

expect 3 hello env LD_PRELOAD="$prefix/lib/libfdio.so" ZIRCONIA_BIND="/pkg=$scratch/dir:ro;/data=:memfs" \
  sh -c 'cp /pkg/sub/greeting /data && cat /data/greeting; exit 3'

for place in moved 'moved again' 'moved:again'; do
  mkdir -p "$place"/{bin,lib}
  cp "$zirconia" "$place/bin"
  cp "$prefix"/lib/lib{zircon,fdio}.so.1 "$place/lib"
done
ln -s moved/bin/zirconia link
for moved in ./link 'moved again/bin/zirconia'; do
  expect 0 "hello*$scratch/moved*/lib/libfdio.so.1*" "$moved" run --bind /pkg=dir \
    sh -c 'cat /pkg/sub/greeting /proc/self/maps'
done
expect 1 '*without colons*' moved:again/bin/zirconia run true

# Every process of the run inherits the mark.
mark=MARK=$scratch
has_ended() { ! grep -qsazxF "$mark" /proc/[0-9]*/environ; }
for ending in 'exit 0' 'kill -KILL $$'; do
  (env "$mark" TMPDIR="$scratch/temporary" "$zirconia" run --bind /pkg=dir --memfs /data \
    sh -c "cp /pkg/say /data && /data/say >ran; $ending" || true) 2>/dev/null
  rm ran
  eventually has_ended
done
expect 0 '' ls -A temporary
