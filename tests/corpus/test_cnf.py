"""Real formulas compile to files that read back with the counts that other tools found."""

from pathlib import Path

import pytest

# One or two of each family, among those that some other compiler finishes in about a second.
SPEED_SAMPLE = {
    "C171_FR",
    "cdl-p2106",
    "freebsd-8.0.0",
    "grid-75-15-1-q",
    "logistics.a",
    "mc2022_track1_045",
    "mc2022_track2_025",
    "ra",
    "s1423.bench",
    "sum.32",
}
PROJECTED_SAMPLE = {
    "blasted_case110",
    "mc2022_track4_047",
    "mc2022_track4_067",
    "mc2024_track3_131",
}


def is_quick(row):
    name = Path(row["file"]).name.removesuffix(".cnf.xz")
    return row["set"] == "easy" or name in SPEED_SAMPLE | PROJECTED_SAMPLE


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.rows("corpus/cnf", where=is_quick)
def test_the_written_circuit_has_the_known_counts(
    tracekc, shared, assert_count, tmp_path, row, threads
):
    formula, circuit = shared / "corpus" / row["file"], tmp_path / "circuit.nnf"
    tracekc("compile", formula, "-o", circuit, "--format", "d4", "--threads", threads)

    answer = tracekc.json("count", circuit, "--source", formula)
    assert answer["type"] == row["type"]
    assert_count(answer, row["answer"])
    if row["models"]:
        unweighted = tracekc.json("count", circuit, "--source", formula, "--unweighted")
        assert unweighted["count"] == row["models"]
    circuit.unlink()  # pytest keeps its folders, and these files are large


@pytest.mark.rows("corpus/cnf", where=is_quick)
def test_the_formula_has_the_known_count(tracekc, shared, assert_count, row):
    answer = tracekc.json("count", shared / "corpus" / row["file"])
    assert answer["type"] == row["type"]
    assert_count(answer, row["answer"])
