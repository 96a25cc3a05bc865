# From the tarball and from the .deb alone, a CMake project builds, runs and has its leak found.
source "$(dirname "$0")/support.bash"

try() {
  local prefix=$1 project=$scratch/project
  rm -rf "$project"
  "$CMAKE" -S "$prefix/share/doc/zirconia/examples-c" -B "$project" -DCMAKE_PREFIX_PATH="$2" >/dev/null
  "$CMAKE" --build "$project" --target demo leak >/dev/null
  [[ $(ldd "$project/demo") == *"$prefix/lib/libzircon.so.1"* ]] || fail "another libzircon is used"
  "$project/demo" >/dev/null
  ! report=$("$prefix/bin/zirconia" run --leaks -- "$project/leak" 2>&1) || fail "no leak is found"
  [[ $report == *leak.c:* ]] || fail "the leak has no place: $report"
}

tarball=$("$packaging/package.sh" tar "$tree" out)
deb=$(! command -v dpkg-deb >/dev/null || "$packaging/package.sh" deb "$tree" out)
rm -r "$tree"

mkdir "any where"
tar -C "any where" --strip-components=1 -xf "$tarball"
try "$scratch/any where" "$scratch/any where"

if [[ -z $deb ]]; then
  echo "skipped: the .deb, because dpkg-deb is not installed"
  exit
fi
[[ $(dpkg-deb --field "$deb" Depends) =~ ^libc6\ \(\>=\ 2\.[0-9]+\) ]] || fail "the .deb needs no libc"
dpkg-deb --extract "$deb" root
# As on Debian, where CMake may come upon the package through /lib.
ln -s usr/lib root/lib
try "$scratch/root/usr" "$scratch/root"
