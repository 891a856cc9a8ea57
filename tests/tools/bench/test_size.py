"""Sizes of circuit files, against operands counted from the definition."""

import pytest

from bench import size
from bench.size import CircuitFormat, circuit_size

# 3 arcs, with 3 literals among them.
D4 = "o 1 0\no 2 0\nt 3 0\n2 3 -1 0\n2 3 1 20 0\n1 2 0\n"
# 2 + 2 edges, under a header that claims 99.
C2D = "nnf 5 99 20\nL -1\nL 1\nL 20\nA 2 1 2\nO 1 2 0 3\n"

LAYOUTS = {
    "plain": lambda text: text,
    "no final newline": str.rstrip,
    "comments": lambda text: f"c o a t f L A O nnf\n{text}c 1 2 0\n",
    "loose spacing": lambda text: text.replace(" ", " \t ").replace("\n", " \r\n\n"),
}


@pytest.mark.parametrize("block_bytes", [1, 7, 1 << 20])
@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS.keys())
@pytest.mark.parametrize(
    ("text", "kind", "operands"),
    [(D4, CircuitFormat.D4, 6), (C2D, CircuitFormat.C2D, 4)],
    ids=["d4", "c2d"],
)
def test_size_is_the_operands(tmp_path, monkeypatch, text, kind, operands, layout, block_bytes):
    monkeypatch.setattr(size, "BLOCK_BYTES", block_bytes)
    path = tmp_path / "circuit.nnf"
    path.write_text(layout(text))
    assert circuit_size(path, kind) == operands
