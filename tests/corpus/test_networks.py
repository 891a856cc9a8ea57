"""infer and width against published answers.

The slowest cases run only with TRACEKC_SLOW=1; they take some minutes and several gigabytes.
"""

import os

import pytest

SLOW = os.environ.get("TRACEKC_SLOW") == "1"
SLOW_TO_COMPILE = ("barley", "diabetes", "link", "munin")
SLOW_TO_INFER = ("linkage_16", "CSP_13")

# The min-fill widths of Dechter's Table 8.3.
MIN_FILL_WIDTHS = {
    "barley": 7,
    "diabetes": 4,
    "link": 15,
    "mildew": 4,
    "munin1": 12,
    "munin2": 9,
    "munin4": 9,
    "pigs": 11,
    "water": 10,
}


def check_tasks(tracekc, row, *arguments):
    """Checks the three log10 values, and returns the marginals."""
    for task, column in ("pr", "log10_pr"), ("mpe", "log10_mpe"), ("mar", "log10_pr"):
        limits = ["--memory-limit", 8000, "--task", task]
        answer = tracekc.json("infer", *arguments, *limits, timeout=900)
        assert answer["log10"] == pytest.approx(float(row[column]), abs=1e-8), task
    return answer["marginals"]


def check_bayesian(tracekc, row, path):
    marginals = check_tasks(tracekc, row, path, "--evidence", row["evidence"])
    for item in row["posterior"].split(";"):
        pair, expected = item.rsplit(":", 1)
        variable, state = pair.split("=", 1)
        assert marginals[variable][state] == pytest.approx(float(expected), rel=1e-8), pair


@pytest.mark.rows("corpus/bn")
def test_bayesian_network(tracekc, shared, row):
    check_bayesian(tracekc, row, shared / "corpus/bn" / row["file"])


@pytest.mark.rows(
    "corpus/bn", where=lambda row: SLOW or not row["file"].startswith(SLOW_TO_COMPILE)
)
def test_compiled_network(tracekc, shared, row, tmp_path):
    circuit = tmp_path / "network.kc"
    tracekc("compile", shared / "corpus/bn" / row["file"], "-o", circuit, timeout=900)
    check_bayesian(tracekc, row, circuit)
    circuit.unlink()


@pytest.mark.rows("corpus/uai", where=lambda row: SLOW or not row["file"].startswith(SLOW_TO_INFER))
def test_uai_model(tracekc, shared, row):
    folder = shared / "corpus/uai"
    evidence = [] if row["evidence"] == "-" else ["--evidence-file", folder / row["evidence"]]
    marginals = check_tasks(tracekc, row, folder / row["file"], *evidence)
    published = folder / (row["file"].removesuffix(".xz") + ".MAR")
    if published.exists():
        found = [len(marginals)]
        for states in marginals.values():
            found += [len(states), *states.values()]
        # Some have a count of samples first.
        numbers = published.read_text().split()[-len(found) :]
        assert found == pytest.approx([float(number) for number in numbers], abs=1e-6)


@pytest.mark.rows("corpus/bn", where=lambda row: row["file"].split(".")[0] in MIN_FILL_WIDTHS)
def test_min_fill_width(tracekc, shared, row):
    answer = tracekc.json("width", shared / "corpus/bn" / row["file"], "--heuristic", "min-fill")
    assert answer["width"] <= MIN_FILL_WIDTHS[row["file"].split(".")[0]] + 1
