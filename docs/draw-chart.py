#!/usr/bin/env python3
"""Draws docs/performance.svg from the first table of docs/performance.md."""

import math
import re
from html import escape
from pathlib import Path

DOCS: Path = Path(__file__).resolve().parent
LABEL_WIDTH: int = 330
DECADE_WIDTH: int = 170
ROW_HEIGHT: int = 26
TOP: int = 44


def speedups(page: str) -> list[tuple[str, str, float]]:
    """The operation, baseline and ratio of each row that sets Zirconia against a Linux primitive."""
    table: str = page[page.index("\n| Operation") :].split("\n\n")[0]
    pattern: str = r"^\| ([^…|][^|]*) \|[^|]*\| ([^|]*) \|[^|]*\| ([\d.]+) times as fast"
    return [(what, baseline, float(ratio)) for what, baseline, ratio in re.findall(pattern, table, re.M)]


def position(ratio: float) -> float:
    return LABEL_WIDTH + DECADE_WIDTH * math.log10(max(ratio, 1))


def draw(rows: list[tuple[str, str, float]]) -> str:
    bottom: int = TOP + ROW_HEIGHT * len(rows)
    parts: list[str] = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="900" height="{bottom + 28}"'
        ' font-family="sans-serif" font-size="13" fill="#222">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        '<text x="12" y="24" font-size="15" font-weight="bold">'
        "How many times as fast as the Linux primitive</text>",
    ]
    for tick in (1, 3, 10, 30, 100):
        x: float = position(tick)
        parts.append(f'<path d="M{x:.0f} {TOP - 4}V{bottom}" stroke="#ddd"/>')
        parts.append(f'<text x="{x:.0f}" y="{bottom + 16}" text-anchor="middle">{tick}×</text>')
    for index, (what, baseline, ratio) in enumerate(rows):
        y: int = TOP + ROW_HEIGHT * index
        end: float = position(ratio)
        parts += [
            f'<text x="{LABEL_WIDTH - 10}" y="{y + 14}" text-anchor="end">{escape(what)}</text>',
            f'<rect x="{LABEL_WIDTH}" y="{y}" width="{end - LABEL_WIDTH:.0f}" height="18" fill="#2a6fb0"/>',
            f'<text x="{end + 6:.0f}" y="{y + 14}">{ratio:.1f}×'
            f' <tspan fill="#666">{escape(baseline)}</tspan></text>',
        ]
    return "\n".join([*parts, "</svg>\n"])


if __name__ == "__main__":
    page: str = (DOCS / "performance.md").read_text(encoding="utf-8")
    (DOCS / "performance.svg").write_text(draw(speedups(page)), encoding="utf-8")
