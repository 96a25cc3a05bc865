# An installed tree works after it is moved, in a path with spaces, with no LD_LIBRARY_PATH.
set -euo pipefail
unset LD_LIBRARY_PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
fail() {
  echo "$*" >&2
  exit 1
}

mkdir -p "$scratch/built/cpp/include"
ln -s "$1"/bin/* "$1"/lib/*.so "$scratch/built"
ln -s "$1"/lib/*.a "$scratch/built/cpp"
cp -r "$1/include/zirconia/cpp/fidl" "$scratch/built/cpp/include"
"$(dirname "$0")/../../packaging/install.sh" "$scratch/built" "$scratch/first place"
prefix="$(realpath "$scratch")/second place"
mv "$scratch/first place" "$prefix"
cd "$scratch"

[[ $("$prefix/bin/zirconia" prefix) == "$prefix" ]] || fail "zirconia names another prefix"
for library in "$prefix"/lib/*.so; do
  sections=$(readelf --dynamic --sections --wide "$library")
  [[ $sections == *"soname: [${library##*/}.1]"* ]] || fail "$library has the wrong soname"
  [[ $sections != *.debug_info* ]] || fail "$library has debug information"
  [[ $(ldd "$library") != *"not found"* ]] || fail "$library cannot find what it needs"
done

cat >program.c <<'END'
#include <limits.h>
#include <zircon/syscalls.h>
int main(void) { return zx_system_get_page_size() != PAGE_SIZE; }
END

if ! command -v pkg-config >/dev/null; then
  echo "skipped: the pkg-config packages, because pkg-config is not installed"
  exit
fi
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
for file in "$PKG_CONFIG_PATH"/*.pc; do
  package=$(basename "$file" .pc)
  [[ $("$prefix/bin/zirconia" --version) == "zirconia $(pkg-config --modversion "$package")" ]] ||
    fail "$package has another version"
  # xargs undoes pkg-config's quoting of spaces.
  pkg-config --cflags --libs "$package" | xargs cc program.c -o program
  ./program
done
