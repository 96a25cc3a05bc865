"""Runs the tests that `make test` has built without privilege, and again as in a container.

usage: run.py [--brief] OUT CTEST [CTEST_ARGUMENT...]

Root runs them as nobody, who may not be able to enter the checkout, and so in a copy of it.
"""

from __future__ import annotations

import contextlib
import json
import os
import re
import secrets
import shutil
import stat
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

TOP = Path(__file__).resolve().parents[2]
NOBODY = 65534
LIBRARIES = ("zircon", "fdio", "heapdump")
CMAKE = ("CMAKE_COMMAND", "CMAKE_ROOT")
MODES = ("unprivileged", "contained")

# A brief run leaves out the tests that only compile or pack, and the long ones.
SLOW = re.compile(
    r"headers/alone|cpp/headers|fidl/|packaging/|.*-sanitized|death/(storm|traffic)|model/"
    r"|limits/(arguments|exhaustion|files)|run/random|tools/(tsan|valgrind)"
    r"|rust/(zircon$|fidl_tests|seeded)"
)
# A contained test is unprivileged too, so a brief run repeats only those that use a refused call.
USES_REFUSED_CALLS = re.compile(r"memory/|task/|tools/gdb")


@dataclass
class Test:
    name: str
    command: list[str]
    properties: dict[str, Any]


def output_of(*command: str | Path, folder: Path = TOP) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def c_tests(ctest: str, folder: Path) -> Iterator[Test]:
    listing = json.loads(output_of(ctest, "--show-only=json-v1", folder=folder))
    for test in listing["tests"]:
        if "command" not in test:
            sys.exit(f"{test['name']} has not been built: run `make test` first")
        properties = {it["name"]: it["value"] for it in test["properties"]}
        yield Test(test["name"], test["command"], properties)


def rust_tests() -> Iterator[Test]:
    """Those that use libzircon, run as Cargo runs them."""
    cargo = os.environ.get("CARGO", "cargo")
    listing = output_of(cargo, "test", "-q", "--workspace", "--no-run", "--message-format=json")
    for built in map(json.loads, listing.splitlines()):
        program = built.get("executable")
        if program and built["profile"]["test"] and b"libzircon.so.1" in Path(program).read_bytes():
            package = Path(built["manifest_path"]).parent
            properties = {
                "WORKING_DIRECTORY": str(package),
                "ENVIRONMENT": [f"LD_LIBRARY_PATH={Path(program).parent}"],
                "TIMEOUT": 600,
            }
            yield Test(f"rust/{built['target']['name']}", [program, "--quiet"], properties)


def files_under(folder: Path, left_out: set[Path]) -> Iterator[Path]:
    for path in folder.iterdir():
        is_intermediate = path.name in ("CMakeFiles", "target") or path.suffix == ".o"
        if path not in left_out and not is_intermediate:
            yield path
            if path.is_dir() and not path.is_symlink():
                yield from files_under(path, left_out)


def is_closed(folder: Path) -> bool:
    """Whether other users are kept from entering it."""
    on_the_way = [it for it in (folder, *folder.parents) if it.exists()]
    return any(it.stat().st_mode & stat.S_IXOTH == 0 for it in on_the_way)


class Copy:
    """Folders of the user nobody's, in place of some of root's.

    Programs hold the paths that they were built with. Each copy's path is as long as its
    original's, so the one can be written over the other in any file.
    """

    def __init__(self, originals: list[Path], cleanup: contextlib.ExitStack) -> None:
        self.places = {str(it): self._make_place(len(bytes(it)), cleanup) for it in originals}

    @staticmethod
    def _make_place(length: int, cleanup: contextlib.ExitStack) -> str:
        for _ in range(100):
            # A long path takes several names, as none may pass 255 bytes.
            names = [secrets.token_hex(64) for _ in range(length // 128 + 1)]
            place = "/".join(["/tmp", *names])[: length - 1] + "z"
            top = Path(*Path(place).parts[:3])
            with contextlib.suppress(FileExistsError):
                top.mkdir()
                cleanup.callback(shutil.rmtree, top)
                os.makedirs(place, exist_ok=True)
                return place
        sys.exit("/tmp has no name free for a copy of the checkout")

    def translate(self, text: str) -> str:
        return os.fsdecode(self._rewrite(os.fsencode(text)))

    def _rewrite(self, data: bytes) -> bytes:
        for original, place in self.places.items():
            data = data.replace(os.fsencode(original), os.fsencode(place))
        return data

    def add(self, path: Path) -> None:
        copy = Path(self.translate(str(path)))
        if copy == path:
            return
        copy.parent.mkdir(parents=True, exist_ok=True)
        if path.is_symlink():
            copy.symlink_to(self.translate(os.readlink(path)))
        elif path.is_dir():
            copy.mkdir(exist_ok=True)
        else:
            copy.write_bytes(self._rewrite(path.read_bytes()))
            shutil.copystat(path, copy)

    def hand_over(self) -> None:
        for place in self.places.values():
            output_of("chown", "-hR", f"{NOBODY}:{NOBODY}", place)


def copy_for_nobody(out: Path, rust: list[Test], cleanup: contextlib.ExitStack) -> Copy:
    libraries = Path(rust[0].command[0]).parent
    target = libraries.parents[1]
    cache = (out / "c-tests/CMakeCache.txt").read_text()
    cmake, modules = (Path(cache.split(f"\n{key}:INTERNAL=")[1].split("\n")[0]) for key in CMAKE)
    others = [target, cmake.parents[1]] if is_closed(cmake.parent) else [target]
    trees = [TOP, *(tree for tree in others if TOP not in tree.parents)]
    # A path that is too short to have a twin, such as /src, is open to all in practice.
    copy = Copy([tree for tree in trees if len(bytes(tree)) >= len("/tmp/xyz")], cleanup)
    for path in [
        *files_under(TOP, {TOP / ".git", TOP / "build", target}),
        *files_under(out / "stage", set()),
        *files_under(out / "c-tests", set()),
        cmake,
        *files_under(modules, {modules / "Help"}),
        *(it for name in LIBRARIES for it in libraries.glob(f"lib{name}.so*")),
        libraries.parent / "zirconia",
        *(Path(test.command[0]) for test in rust),
    ]:
        copy.add(path)
    scratch = Path(copy.translate(str(target / "tmp")))
    scratch.mkdir(exist_ok=True)
    os.chown(scratch, NOBODY, NOBODY)
    copy.hand_over()
    return copy


def quoted(value: Any) -> str:
    """As a bracket argument of CMake's, in which nothing is special."""
    text = ";".join(map(str, value)) if isinstance(value, list) else str(value)
    fence = "=" * (text.count("=") + 1)
    return f"[{fence}[{text}]{fence}]"


def declaration(test: Test, launcher: Path, mode: str) -> str:
    name = quoted(f"{mode}/{test.name}")
    command = " ".join(map(quoted, [launcher, mode, *test.command]))
    settings = dict(test.properties)
    if mode == "contained" and test.name.endswith("-sanitized"):
        print(f"skipped: LeakSanitizer in {mode}/{test.name}, as it needs ptrace", flush=True)
        settings["ENVIRONMENT"] = [*settings.get("ENVIRONMENT", []), "LSAN_OPTIONS=detect_leaks=0"]
    properties = " ".join(f"{key} {quoted(value)}" for key, value in settings.items())
    return f"add_test({name} {command})\nset_tests_properties({name} PROPERTIES {properties})\n"


def is_in_brief_run(test: Test, mode: str) -> bool:
    matters = mode == "contained" or USES_REFUSED_CALLS.match(test.name)
    return bool(matters) and not SLOW.match(test.name)


def main(out: Path, ctest: str, arguments: list[str], is_brief: bool = False) -> int:
    folder = out / "confined"
    folder.mkdir(exist_ok=True)
    launcher = folder / "confine"
    source = Path(__file__).with_name("confine.c")
    output_of(os.environ.get("CC", "cc"), "-Wall", "-Wextra", "-Werror", source, "-o", launcher)
    rust = list(rust_tests())
    tests = [*rust, *c_tests(ctest, out / "c-tests")]

    environment = dict(os.environ)
    with contextlib.ExitStack() as cleanup:
        if os.geteuid() == 0:
            copy = copy_for_nobody(out, rust, cleanup)
            tests = [Test(it.name, *translated([it.command, it.properties], copy)) for it in tests]
            home = cleanup.enter_context(tempfile.TemporaryDirectory(dir="/tmp"))
            os.chown(home, NOBODY, NOBODY)
            environment = {key: it for key, it in os.environ.items() if not key.startswith("XDG_")}
            environment.update(HOME=home, TMPDIR="/tmp", USER="nobody", LOGNAME="nobody")
            # A search that passes a closed folder fails with EACCES, and not with ENOENT.
            folders = [it for it in os.get_exec_path() if not is_closed(Path(it).resolve())]
            environment["PATH"] = os.pathsep.join(folders)
        declarations = [
            declaration(test, launcher, mode)
            for mode in MODES
            for test in tests
            if not is_brief or is_in_brief_run(test, mode)
        ]
        (folder / "CTestTestfile.cmake").write_text("".join(declarations))
        command = [ctest, "--output-on-failure", *arguments]
        return subprocess.run(command, cwd=folder, env=environment).returncode


def translated(value: Any, copy: Copy) -> Any:
    if isinstance(value, list):
        return [translated(item, copy) for item in value]
    if isinstance(value, dict):
        return {key: translated(item, copy) for key, item in value.items()}
    return copy.translate(value) if isinstance(value, str) else value


if __name__ == "__main__":
    brief = sys.argv[1:2] == ["--brief"]
    words = sys.argv[1 + brief :]
    if len(words) < 2:
        sys.exit(__doc__)
    found = shutil.which(words[1]) or sys.exit("there is no ctest: run `make test` first")
    sys.exit(main(Path(words[0]).resolve(), os.path.abspath(found), words[2:], brief))
