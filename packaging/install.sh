#!/usr/bin/env bash
# Lays out an installed tree. Nothing in it names its own location, so it can be moved.
#
# usage: install.sh [--stage] BUILT DESTINATION
#
# BUILT is Cargo's output folder. A staged tree keeps its debug information, has no documentation,
# and may lack whatever has not been built.
set -euo pipefail

stage=false
if [[ ${1-} == --stage ]]; then
  stage=true
  shift
fi
if [[ $# != 2 || -z $2 ]]; then
  echo "usage: install.sh [--stage] BUILT DESTINATION" >&2
  exit 2
fi
built=$1 destination=$2
root=$(dirname "$0")/..
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$root/Cargo.toml")

# A file that is unchanged keeps its time, so that what was built from it is not built again.
place() { install -C -D -m "$1" -- "$2" "$destination/$3"; }

place_binary() {
  if ! $stage; then
    place 755 "$built/$1" "$2"
    strip --strip-debug -- "$destination/$2"
  elif [[ -e $built/$1 ]]; then
    place 755 "$built/$1" "$2"
  fi
}

place_template() {
  local filled=$built/${1##*/}
  sed "s/@VERSION@/$version/" "$root/packaging/$1" >"$filled"
  place 644 "$filled" "$2/$1"
}

# Whatever has been built inside the folder is left out.
place_folder() {
  while IFS= read -r folder; do
    mkdir -p -m 755 -- "$destination/$2/$folder"
    find "$1/$folder" -maxdepth 1 -type f -exec install -C -m 644 -t "$destination/$2/$folder" {} +
  done < <(cd "$1" && find . \( -name bin -o -name build \) -prune -o -type d -print)
}

# The command describes itself, so it must be in place already.
place_documentation() {
  local command=$destination/bin/zirconia pages=$built/man
  rm -rf -- "$pages"
  mkdir -p -- "$pages"
  "$command" manual "$pages"
  place_folder "$pages" share/man/man1
  for file in bash-completion/completions/zirconia fish/vendor_completions.d/zirconia.fish \
    zsh/site-functions/_zirconia; do
    "$command" completions "${file%%[-/]*}" >"$built/completions"
    place 644 "$built/completions" "share/$file"
  done
  place 644 "$root/README.md" share/doc/zirconia/README.md
  place_folder "$root/docs" share/doc/zirconia/docs
  place_folder "$root/examples-c" share/doc/zirconia/examples-c
  place_folder "$root/fidl/libraries" share/doc/zirconia/fidl/libraries
}

place_binary zirconia bin/zirconia

for library in libzircon libfdio libheapdump; do
  place_binary $library.so lib/$library.so.1
  ln -sfn -- $library.so.1 "$destination/lib/$library.so"
  place_template "${library#lib}.pc" lib/pkgconfig
done
if ! $stage || [[ -e $built/cpp/libzirconia-cpp.a ]]; then
  place 644 "$built/cpp/libzirconia-cpp.a" lib/libzirconia-cpp.a
  place_template zirconia-cpp.pc lib/pkgconfig
  place_folder "$root/cpp/include" include/zirconia/cpp
  place_folder "$built/cpp/include" include/zirconia/cpp
fi
place_template ZirconiaConfig.cmake lib/cmake/Zirconia
place_template ZirconiaConfigVersion.cmake lib/cmake/Zirconia

place_folder "$root/include" include
$stage || place_documentation
