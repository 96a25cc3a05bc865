#!/usr/bin/env python3
"""Draws trace.svg from a real trace of examples-c/realm.

usage: docs/draw-trace.py [PREFIX], from the top of the tree and after `make`
"""

import os
import pty
import re
import shlex
import subprocess
import sys
import tempfile
from html import escape
from itertools import groupby
from pathlib import Path

ARGUMENTS = ["--fidl", "greeter.fidl", "--only", "Greeter.*,Shutdown", "--"]
PROGRAM = ["zirconia", "component", "run", "meta/root.cml"]
COLUMNS, INDENT = 124, 9
CELL_WIDTH, CELL_HEIGHT, MARGIN = 7.8, 18, 16
# By the terminal's codes.
STYLES = {
    "0": 'fill="#d0d7de"',
    "1": 'fill="#ffffff" font-weight="bold"',
    "2": 'fill="#848d97"',
    "31": 'fill="#ff7b72"',
    "32": 'fill="#56d364"',
    "33": 'fill="#e3b341"',
    "34": 'fill="#79c0ff"',
    "35": 'fill="#d2a8ff"',
    "36": 'fill="#56d4dd"',
}

Cells = list[tuple[str, str]]


def record(prefix: Path) -> list[str]:
    screen, terminal = pty.openpty()
    with tempfile.TemporaryDirectory() as home:
        subprocess.run(
            ["zirconia", "trace", *ARGUMENTS, *PROGRAM],
            cwd="examples-c/realm",
            env={"PATH": str(prefix / "bin"), "HOME": home},
            stdout=subprocess.DEVNULL,
            stderr=terminal,
            check=True,
        )
    text = ""
    os.write(terminal, b"\0")
    while not text.endswith("\0"):
        text += os.read(screen, 4096).decode()
    return text[:-1].splitlines()


def cells(line: str) -> Cells:
    """Each character with its style."""
    parts = re.split(r"\x1b\[(\d+)m", "\x1b[0m" + line)[1:]
    return [(character, style) for style, text in zip(parts[::2], parts[1::2]) for character in text]


def wrap(row: Cells) -> list[Cells]:
    if len(row) <= COLUMNS:
        return [row]
    end = max(at for at in range(COLUMNS) if row[at][0] == " " and row[at - 1][0] in ",)")
    return [row[:end], *wrap([(" ", "0")] * INDENT + row[end + 1 :])]


def draw(rows: list[Cells]) -> str:
    width = round(max(map(len, rows)) * CELL_WIDTH) + 2 * MARGIN
    height = len(rows) * CELL_HEIGHT + 2 * MARGIN
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}"'
        ' font-family="DejaVu Sans Mono, Menlo, monospace" font-size="13" xml:space="preserve">',
        f'<rect width="{width}" height="{height}" rx="8" fill="#0d1117"/>',
    ]
    for index, row in enumerate(rows):
        spans = "".join(
            f"<tspan {STYLES[style]}>{escape(''.join(cell[0] for cell in run))}</tspan>"
            for style, run in groupby(row, key=lambda cell: cell[1])
        )
        lines.append(f'<text x="{MARGIN}" y="{MARGIN + 13 + index * CELL_HEIGHT}">{spans}</text>')
    return "\n".join([*lines, "</svg>\n"])


def main() -> None:
    prefix = Path(sys.argv[1] if sys.argv[1:] else "build/release/stage").resolve()
    prompt = f"\x1b[2m$ \x1b[1mzirconia trace {shlex.join(ARGUMENTS + PROGRAM)}"
    rows = [row for line in [prompt, *record(prefix)] for row in wrap(cells(line))]
    Path("docs/trace.svg").write_text(draw(rows))


main()
