"""The size of a circuit file: its operands.

Files reach hundreds of megabytes, so they are not parsed. Each kind of line has a fixed number of
words that are not operands, and words and kinds can be counted a block at a time.
"""

import re
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path

import numpy as np

BLOCK_BYTES = 1 << 22
COMMENT = re.compile(rb"^c.*$", re.MULTILINE)


class CircuitFormat(StrEnum):
    C2D = "c2d"
    D4 = "d4"


def circuit_size(path: Path, circuit_format: CircuitFormat) -> int:
    """Edges in c2d format, whatever the header says; arcs plus their literals in d4 format."""
    operands = c2d_operands if circuit_format is CircuitFormat.C2D else d4_operands
    return sum(map(operands, blocks_of_lines(path)))


def blocks_of_lines(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(BLOCK_BYTES) + file.readline():
            yield COMMENT.sub(b"", block) if b"c" in block else block


def count_words(block: bytes) -> int:
    in_word = np.frombuffer(b" " + block, dtype=np.uint8) > ord(" ")
    return int(np.count_nonzero(in_word[1:] > in_word[:-1]))


def c2d_operands(block: bytes) -> int:
    # Beyond the children: `L lit`, `A k`, `O var k` and `nnf nodes edges variables`.
    fixed = {b"L": 2, b"A": 2, b"O": 3, b"nnf": 4}
    return count_words(block) - sum(words * block.count(kind) for kind, words in fixed.items())


def d4_operands(block: bytes) -> int:
    # A node is three words and no operand. An arc is three words, its literals, and one operand.
    nodes = sum(block.count(kind) for kind in b"oatf")
    lines = count_words(block.translate(None, b" \t"))
    arcs = lines - nodes
    return count_words(block) - 3 * nodes - 2 * arcs
