"""The algorithms of `solve` give the recorded answers."""

import resource
from pathlib import PurePath

import pytest

SMALL_FORMULAS = {"uf20-01.cnf.xz", "uf20-02.cnf.xz", "dubois20.cnf.xz"}
SMALL_NETWORKS = {"alarm.bif", "asia.bif", "child.bif", "hepar2.bif", "hugin_unnormalised.net"}
COUNTERS = ["dpll", "dpll-simple-cache", "ddp", "dpll-cache", "dpll-space"]
SUMS = ["sumprod-dpll-cache", "ve", "join-tree", "rc-cache", "rc-cache-plus", "ao-cache-plus", "ao"]


@pytest.mark.rows("cases")
def test_edge_cases(tracekc, shared, assert_count, row):
    for name in COUNTERS + SUMS + ["cutset", "vec", "scte"]:
        process = tracekc("solve", shared / "cases" / row["file"], "-a", name, status=None)
        if process.returncode != 0:
            assert "projection" in process.stderr or "negative weight" in process.stderr
            continue
        answer = tracekc.json("solve", shared / "cases" / row["file"], "-a", name)
        assert answer["satisfiable"] == (row["satisfiable"] == "true"), name
        assert_count(answer, row["count"])
    for name in ["dp", "dr", "bdr-dp", "dcdr", "tc", "ctc"]:
        answer = tracekc.json("solve", shared / "cases" / row["file"], "-a", name)
        assert answer["satisfiable"] == (row["satisfiable"] == "true"), name


@pytest.mark.rows("corpus/cnf", where=lambda row: PurePath(row["file"]).name in SMALL_FORMULAS)
def test_formulas(tracekc, shared, row):
    path = shared / "corpus" / row["file"]
    for name in ["dpll-cache", *SUMS]:
        assert tracekc.json("solve", path, "-a", name)["count"] == row["models"], name
    for name in ["dr", "dcdr", "tc"]:
        assert tracekc.json("solve", path, "-a", name)["satisfiable"] == (row["models"] != "0")


@pytest.mark.rows("corpus/cnf", where=lambda row: row["file"].endswith("par8-1.cnf.xz"))
def test_a_dynamic_order_counts_a_formula_too_wide_for_a_static_one(tracekc, shared, row):
    path = shared / "corpus" / row["file"]
    answer = tracekc.json("solve", path, "-a", "dpll-cache", "--order", "dynamic")
    assert answer["count"] == row["models"]


@pytest.mark.rows("corpus/bn", where=lambda row: row["file"] in SMALL_NETWORKS)
def test_networks(tracekc, shared, row):
    command = ["solve", shared / "corpus/bn" / row["file"], "--evidence", row["evidence"]]
    for name in [*SUMS, "ao-space", "vec"]:
        for semiring, column in [("sum-product", "log10_pr"), ("max-product", "log10_mpe")]:
            answer = tracekc.json(*command, "-a", name, "--semiring", semiring)
            assert answer["log10"] == pytest.approx(float(row[column]), abs=1e-7), name


@pytest.mark.parametrize("name", ["ve", "rc-cache", "ao-cache", "scte", "dr", "dcdr", "tc"])
def test_a_long_chain_needs_no_deep_stack(tracekc, name):
    length = 100_000
    clauses = "".join(f"-{i} {i + 1} 0\n" for i in range(1, length))
    answer = tracekc.json(
        *["solve", "-", "-a", name],
        stdin=f"p cnf {length} {length - 1}\n{clauses}",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_STACK, (1 << 20, 1 << 20)),
    )
    assert answer["satisfiable"]
    assert answer.get("count", str(length + 1)) == str(length + 1)
