"""`--threads` changes how fast a formula compiles, and nothing else."""

import math
from itertools import combinations

import pytest


def pigeons_in_holes(pigeons, holes):
    rows = [range(pigeon * holes + 1, (pigeon + 1) * holes + 1) for pigeon in range(pigeons)]
    groups = [*rows, *zip(*rows, strict=True)]
    clauses = [*rows, *((-a, -b) for group in groups for a, b in combinations(group, 2))]
    lines = [" ".join(map(str, clause)) + " 0\n" for clause in clauses]
    return f"p cnf {pigeons * holes} {len(lines)}\n" + "".join(lines)


@pytest.mark.parametrize(("ending", "threads"), [("nnf", 2), ("d4", 3), ("kc", 100_000)])
def test_the_file_has_the_count_of_the_formula(tracekc, tmp_path, ending, threads):
    circuit = tmp_path / f"out.{ending}"
    formula = pigeons_in_holes(7, 9)
    done = tracekc("compile", "-", "-o", circuit, "--threads", threads, "--quiet", stdin=formula)
    assert done.stderr == ""
    assert tracekc.json("count", circuit)["count"] == str(math.perm(9, 7))


@pytest.mark.parametrize(("pigeons", "holes"), [(6, 8), (8, 7)])
def test_count_takes_threads_too(tracekc, pigeons, holes):
    answer = tracekc.json("count", "-", "--threads", 2, stdin=pigeons_in_holes(pigeons, holes))
    assert answer["count"] == str(math.perm(holes, pigeons))


@pytest.mark.parametrize("limit", [["--timeout", 0.3], ["--memory-limit", 20]])
def test_a_limit_stops_all_threads(tracekc, tmp_path, limit):
    argv = ["compile", "-", "-o", tmp_path / "out.nnf", "--threads", 2, *limit]
    assert "limit" in tracekc(*argv, stdin=pigeons_in_holes(20, 30), status=3).stderr
    assert list(tmp_path.iterdir()) == []


def test_no_threads_are_refused(tracekc, examples):
    done = tracekc("count", examples / "bicycle.cnf", "--threads", 0, status=2)
    assert "--threads" in done.stderr


def test_a_dnf_says_that_it_takes_one_thread(tracekc, examples, tmp_path):
    done = tracekc("compile", examples / "routes.dnf", "-o", tmp_path / "out.kc", "--threads", 2)
    assert "only a CNF" in done.stderr
