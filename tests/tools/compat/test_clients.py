"""ProbLog and python-nnf, as PyPI has them, work on the stand-ins."""

import itertools
import os
import random
import shlex
import subprocess
import sys

import pytest
from nnf import And, Or, Var, dsharp

PROGRAM = """
0.2::rain. 0.5::sprinkler. 0.9::unused.
wet :- rain. wet :- sprinkler.
evidence(wet).

0.6::edge(a,b). 0.7::edge(b,c). 0.1::edge(a,c). 0.8::edge(c,a).
path(X,Y) :- edge(X,Y).
path(X,Y) :- edge(X,Z), path(Z,Y).

0.3::die(1); 0.2::die(2); 0.5::die(3).
odd :- die(1). odd :- die(3).
never :- die(1), die(2).

query(rain). query(unused). query(path(a,c)). query(path(a,a)). query(odd). query(never).
"""
A_TO_C = 1 - (1 - 0.6 * 0.7) * (1 - 0.1)
EXPECTED = {
    "rain": 0.2 / (1 - 0.8 * 0.5),
    "unused": 0.9,
    "path(a,c)": A_TO_C,
    "path(a,a)": A_TO_C * 0.8,
    "odd": 0.8,
    "never": 0,
}


@pytest.mark.parametrize("name", ["dsharp", "cnf2dDNNF"])
def test_problog_gives_the_probabilities(compat, tmp_path, name):
    # ProbLog brings a dsharp of its own, so this script leaves a sign that ours was called.
    script = tmp_path / name
    script.write_text(f'#!/bin/sh\ntouch called\nexec {shlex.quote(str(compat / name))} "$@"\n')
    script.chmod(0o755)
    (tmp_path / "model.pl").write_text(PROGRAM)
    output = subprocess.check_output(
        [sys.executable, "-m", "problog", "model.pl", "--knowledge", "ddnnf"],
        cwd=tmp_path,
        env={**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}", "TMPDIR": str(tmp_path)},
        text=True,
        timeout=120,
    )
    answers = {query[:-1]: float(p) for query, p in map(str.split, output.splitlines())}
    assert answers == pytest.approx(EXPECTED, abs=1e-7)
    assert (tmp_path / "called").exists()


@pytest.mark.parametrize("smooth", [False, True])
def test_python_nnf_gets_an_equivalent_sentence(compat, smooth):
    generator = random.Random(1)
    names = "abcdef"
    rows = [dict(zip(names, row, strict=True)) for row in itertools.product([0, 1], repeat=6)]
    satisfiable = set()
    for size in range(1, 25):
        sentence = And(
            Or(Var(name, generator.random() < 0.5) for name in generator.sample(names, 2))
            for _ in range(size)
        )
        compiled = dsharp.compile(sentence, str(compat / "dsharp"), smooth=smooth, timeout=100)
        truth = [sentence.satisfied_by(row) for row in rows]
        assert [compiled.satisfied_by(row) for row in rows] == truth
        assert compiled.smooth() or not smooth
        satisfiable.add(any(truth))
    assert satisfiable == {False, True}
