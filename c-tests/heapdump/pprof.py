"""Reads as much of a pprof profile as the tests look at."""

import gzip
from collections import defaultdict
from pathlib import Path
from typing import Any, Iterator, NamedTuple


class Frame(NamedTuple):
    function: str
    file: str
    line: int


class Sample(NamedTuple):
    frames: list[Frame]
    blocks: int
    bytes: int
    thread: str


def varint(first: int, rest: Iterator[int]) -> int:
    return first if first < 0x80 else first & 0x7F | varint(next(rest), rest) << 7


def packed(data: bytes) -> list[int]:
    rest = iter(data)
    return [varint(first, rest) for first in rest]


def fields(data: bytes) -> dict[int, list[Any]]:
    found, rest = defaultdict(list), iter(data)
    for first in rest:
        key, value = varint(first, rest), varint(next(rest), rest)
        found[key >> 3].append(bytes(next(rest) for _ in range(value)) if key & 7 else value)
    return found


class Profile:
    def __init__(self, path: Path) -> None:
        top = fields(gzip.decompress(path.read_bytes()))
        text = [string.decode() for string in top[6]]
        functions = {it[1][0]: (text[it[2][0]], text[it[4][0]]) for it in map(fields, top[5])}
        locations = {
            it[1][0]: [Frame(*functions[line[1][0]], line[2][0]) for line in map(fields, it[4])]
            for it in map(fields, top[4])
        }
        self.types = [(text[it[1][0]], text[it[2][0]]) for it in map(fields, top[1])]
        self.modules = [text[it[5][0]] for it in map(fields, top[3])]
        self.comments = [text[index] for index in top[13]]
        self.samples = [
            Sample(
                [frame for location in packed(it[1][0]) for frame in locations[location]],
                *packed(it[2][0]),
                text[fields(it[3][0])[2][0]],
            )
            for it in map(fields, top[2])
        ]

    def under(self, *functions: str) -> list[Sample]:
        """The samples whose stacks have all of `functions`, from the inside out."""

        def has_all(sample: Sample) -> bool:
            names = (frame.function for frame in sample.frames)
            return all(function in names for function in functions)

        return list(filter(has_all, self.samples))

    def total(self, *functions: str) -> tuple[int, int]:
        """The blocks and bytes of those samples."""
        samples = self.under(*functions)
        return sum(it.blocks for it in samples), sum(it.bytes for it in samples)
