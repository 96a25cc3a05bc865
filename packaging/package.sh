#!/usr/bin/env bash
# Packs an installed tree into OUT, and prints the package's path.
#
# usage: package.sh tar|deb TREE OUT
set -euo pipefail

if [[ $# != 3 || ($1 != tar && $1 != deb) ]]; then
  echo "usage: package.sh tar|deb TREE OUT" >&2
  exit 2
fi
kind=$1 tree=$2 out=$3
version=$("$tree/bin/zirconia" --version)
version=${version#* }
umask 022
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
mkdir -p -- "$out"

copy_tree() {
  cp -RP --preserve=mode,timestamps -- "$tree/." "$scratch/$1"
  chmod -R u+w,go=u-w "$scratch/$1"
}

pack_tar() {
  local name=zirconia-$version-x86_64-linux
  package=$out/$name.tar.gz
  copy_tree "$name"
  tar -C "$scratch" --sort=name --owner=0 --group=0 --numeric-owner -cz "$name" >"$package"
}

# The newest glibc that any of the binaries takes a symbol from.
needed_glibc() {
  readelf --version-info --wide "$tree"/bin/* "$tree"/lib/*.so.1 |
    sed -n 's/.*Name: GLIBC_\([0-9.]*\) *Flags: none.*/\1/p' | sort -V | tail -1
}

pack_deb() {
  if ! command -v dpkg-deb >/dev/null; then
    echo "package.sh: a .deb needs dpkg-deb; install dpkg, or run make dist for a tarball" >&2
    exit 1
  fi
  package=$out/zirconia_${version}_amd64.deb
  copy_tree usr
  mv "$scratch"/usr/share/zsh/{site-functions,vendor-completions}
  gzip -9n "$scratch"/usr/share/man/man1/*
  mkdir "$scratch/DEBIAN"
  echo "activate-noawait ldconfig" >"$scratch/DEBIAN/triggers"
  (cd "$scratch" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
  cat >"$scratch/DEBIAN/control" <<END
Package: zirconia
Version: $version
Architecture: amd64
Maintainer: The Zirconia project
Installed-Size: $(du -sk "$scratch/usr" | cut -f1)
Depends: libc6 (>= $(needed_glibc)), libgcc-s1
Recommends: g++, pkg-config
Suggests: cmake
Section: devel
Priority: optional
Description: Fuchsia's Zircon kernel ABI and fdio as Linux libraries
 Builds, runs and debugs Fuchsia's C and C++ programs as ordinary Linux
 processes, with no emulator and no root.
END
  dpkg-deb --root-owner-group -Zgzip --build "$scratch" "$package" >/dev/null
}

"pack_$kind"
echo "$package"
