# An installed tree works after it is moved, in a path with spaces, with no LD_LIBRARY_PATH.
source "$(dirname "$0")/support.bash"
prefix="$scratch/second place"
mv "$tree" "$prefix"

[[ $("$prefix/bin/zirconia" prefix) == "$prefix" ]] || fail "zirconia names another prefix"
for library in "$prefix"/lib/*.so; do
  sections=$(readelf --dynamic --sections --wide "$library")
  [[ $sections == *"soname: [${library##*/}.1]"* ]] || fail "$library has the wrong soname"
  [[ $sections != *.debug_info* ]] || fail "$library has debug information"
  [[ $(ldd "$library") != *"not found"* ]] || fail "$library cannot find what it needs"
done

# Every subcommand has examples, a manual page and completions.
commands=$("$prefix/bin/zirconia" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p')
[[ $commands == *trace* ]] || fail "--help lists no commands"
for command in ${commands/help/}; do
  help=$("$prefix/bin/zirconia" "$command" --help)
  [[ $help == *Examples:*"zirconia $command"* ]] || fail "$command has no examples"
  [[ $help != *$'\e'* ]] || fail "$command sends colour down a pipe"
  grep -q '^.SH EXAMPLES' "$prefix/share/man/man1/zirconia-$command.1" ||
    fail "$command has no manual page"
done
source "$prefix/share/bash-completion/completions/zirconia"
COMP_WORDS=(zirconia run --le) COMP_CWORD=2
_zirconia zirconia --le run
[[ ${COMPREPLY[*]} == --leaks ]] || fail "--le completes to ${COMPREPLY[*]}"

# Each link of the manual leads to a file that is installed, and to a heading that it has.
python3 - "$prefix/share/doc/zirconia" <<'END'
import re, sys
from pathlib import Path

for page in Path(sys.argv[1]).rglob("*.md"):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), f"{page.name}: there is no {file}"
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
        anchors = [re.sub(r"[^\w -]", "", it.lower()).replace(" ", "-") for it in headings]
        assert anchor in anchors, f"{page.name}: {target.name} has no #{anchor}"
END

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
