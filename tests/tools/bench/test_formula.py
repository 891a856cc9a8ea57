"""Entrants get the clauses and the shown set, in one plain dialect."""

import pytest

from bench.errors import UsageError
from bench.formula import Rewrite, parse_formula, read_formula


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("c 1 Name\np cnf 3 9\n1\n-2 0 3 0\n", "p cnf 3 2\n1 -2 0\n3 0\n"),
        ("p cnf 2 1\nw 1 0.5\nc p weight 2 1/3 0\n1 2 0\n", "p cnf 2 1\n1 2 0\n"),
        ("p wcnf 2 1\nw -1 0.5 0\n1 2\n", "p cnf 2 1\n1 2 0\n"),
        ("p cnf 2 1\n1 2 0\n%\n0\n", "p cnf 2 1\n1 2 0\n"),
        ("c ind 3 0\np cnf 3 1\nvp 1 3 0\n0\n", "p cnf 3 1\nc p show 1 3 0\n0\n"),
        ("p cnf 1 0\nc p show 0\n", "p cnf 1 0\nc p show 0\n"),
    ],
)
def test_dialects_are_reduced(text, plain):
    assert parse_formula(text).dimacs() == plain


def test_literal_weights_label_every_literal():
    text = parse_formula("p cnf 2 1\n1 0\n").dimacs(Rewrite.LITERAL_WEIGHTS)
    assert text.splitlines()[2:] == [f"c p weight {lit} {lit} 0" for lit in (1, -1, 2, -2)]


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.cnf", "1 2 0\n"), ("b.cnf", "p cnf 2 1\ne 1 0\n"), ("c.cnf.xz", "p cnf 0 0\n")],
)
def test_a_bad_file_is_refused_by_name(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(UsageError, match=f"{name}: not a DIMACS CNF file"):
        read_formula(tmp_path / name)
