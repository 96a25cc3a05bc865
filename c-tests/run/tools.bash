# The work that tools.sh compares. Nothing that it prints depends on the time or on the folder, $1.
set -u
cd "$1" || exit
umask 022
step() { printf '\n== %s\n' "$1" && type "$1" >/dev/null 2>&1; }
refused() { "$@" || echo "status $?"; }
tree() { find "$@" \( -type d -printf '%p/ %m\n' \) -o -printf '%p %y %m %s %n %l\n' | sort; }

step bash
mkdir -p src/deep/er 'with space' empty
seq 1 20000 >numbers
printf 'pear\napple\nfig\napple\n' >'with space/fruit'
echo first >log && echo second >>log
exec 5<>log && read -r line <&5 && echo "$line" && echo SEC >&5 && exec 5>&-
cat log - <<<"$(<log)"
(cd src/deep && echo ../../*/ && cd .. && echo "${PWD#"$1"}")
(set -C && : >log) 2>/dev/null || echo 'not overwritten'

step cp
cp numbers src/copy && cp -r 'with space' src/deep/ && ln numbers twin
ln -s ../numbers src/link && ln -s nowhere dangling && ln -s loop loop && ln -s src/deep shortcut
touch -d '2001-02-03 04:05:06.789' src/copy && chmod 640 src/copy && cp -a src kept
stat -c '%n %F %a %s %h %y' kept/copy
mv kept/deep moved && install -D -m 751 log bin/installed
tree .

step ls
ls -RF src shortcut/ && ls -og --time-style=long-iso src/copy
readlink src/link && realpath --relative-to=. src/link shortcut/er/..

step rm
refused rmdir src
refused rm src
refused mkdir numbers
refused cat src dangling loop numbers/below absent
refused mv src src/deep
refused ln src again
rm -rv moved | sort

step dd
dd if=numbers of=sparse bs=1000 skip=3 seek=70 count=2 status=none && truncate -s 80001 sparse
head -c 9 numbers && tail -n 2 src/link && wc numbers sparse && cksum sparse && od -c sparse | tail -n 3
split -l 7000 numbers part. && cat part.* | cmp - twin && tac <numbers | sha256sum

step sort
sort -r -S 64k -T . numbers -o sorted && head -n 2 sorted && sort 'with space/fruit' | uniq -c | tee counts

step sed
sed -i.old 's/apple/quince/' 'with space/fruit' && refused diff 'with space'/fruit{.old,}

step grep
grep -rn -e quince -e '^19999$' . | sort

step awk
awk '{ sum += $1; print > ("digit" $1 % 2) } END { print sum }' numbers && wc -l digit?

step find
find . -type f -size +50k -print0 | sort -z | xargs -0 md5sum
find . -samefile twin -o -empty -o -xtype l 2>/dev/null | sort
find . -name 'part.*' -delete && find src -name fruit -execdir wc -c {} +

step tar
tar cf all.tar src numbers twin dangling && tar xf all.tar -C empty && tree empty
diff -r src empty/src && tar df all.tar && rm all.tar

if step gzip; then
  gzip -n sorted && gzip -t sorted.gz && gzip -d sorted.gz && cksum sorted
fi

step make
echo '#define ANSWER 42' >answer.h
printf '#include "answer.h"\nint answer(void) { return ANSWER; }\n' >answer.c
echo 'int answer(void); int main(void) { return answer(); }' >main.c
printf 'program: main.o libanswer.a\n\t$(CC) $^ -o $@\nlibanswer.a: answer.o\n\tar rcsD $@ $^\n' >Makefile
MAKEFLAGS= make --no-print-directory CC=cc CFLAGS= && refused ./program
MAKEFLAGS= make --no-print-directory && nm libanswer.a

step python3
echo 'VALUE = 6 * 7' >module.py
python3 -B - <<'EOF'
import fcntl, mmap, module, os, pathlib, shutil, subprocess, tempfile, zipfile

print(module.VALUE, sorted(map(str, pathlib.Path("src").rglob("*"))))
with tempfile.TemporaryDirectory(dir=".") as folder:
    shutil.copytree("src", folder + "/src", symlinks=True)
    with zipfile.ZipFile(folder + "/all.zip", "w") as archive:
        archive.write(folder + "/src/copy", "copy")
    print(len(zipfile.ZipFile(folder + "/all.zip").read("copy")))
with open("log", "r+b") as file, mmap.mmap(file.fileno(), 0) as memory:
    fcntl.flock(file, fcntl.LOCK_EX)
    memory[:5] = b"FIRST"
    print(file.read(), subprocess.check_output(["cat", "../log"], cwd="src"))
open(b"caf\xe9", "w").close()
print([name for name in os.listdir(b".") if name.startswith(b"caf")])
EOF

if step perl; then
  perl -pi -e 's/fig/date/' 'with space/fruit' && perl -e 'print -s, "\n" for <with*/*>'
fi

if step flock; then
  refused flock log flock --nonblock log echo 'locked twice'
fi

if step git; then
  export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1 GIT_{AUTHOR,COMMITTER}_{NAME=test,EMAIL=test,DATE='@1 +0000'}
  git -c init.defaultBranch=main init -q src && cd src && git add . && git commit -qm first
  git checkout -qb side && git mv copy renamed && echo more >>renamed && git commit -qam second
  git checkout -q main && git merge -q side && git gc -q && git fsck && git log --stat --format='%H %s'
  git clone -q . ../clone && git -C ../clone status --short && tree ../clone/[a-z]*
fi
echo finished
