# Sourced with a staged prefix as $1. Installs that into $tree, inside the current folder $scratch.
set -euo pipefail
unset LD_LIBRARY_PATH
packaging=$(realpath "$(dirname "$0")/../../packaging")
scratch=$(realpath "$(mktemp -d)")
trap 'rm -rf "$scratch"' EXIT
fail() {
  echo "$*" >&2
  exit 1
}

mkdir -p "$scratch/built/cpp/include"
ln -s "$1"/bin/* "$1"/lib/*.so "$scratch/built"
ln -s "$1"/lib/*.a "$scratch/built/cpp"
cp -r "$1/include/zirconia/cpp/fidl" "$scratch/built/cpp/include"
tree="$scratch/first place"
"$packaging/install.sh" "$scratch/built" "$tree"
cd "$scratch"
