"""Other compilers' circuits are verified against their formulas, and so are ours."""

from pathlib import Path

import pytest

OWN_SAMPLE = {"automotive01", "blasted_case110", "mc2022_track2_007", "dqmr-or-100-10-1-UC-40"}


@pytest.mark.rows("corpus/nnf", where=lambda row: row["formula"])
def test_a_published_circuit_is_verified_if_it_counts_right(tracekc, shared, row):
    folder = shared / "corpus" / "nnf"
    right = row["models"] == row["formula_models"]
    argv = ["verify", folder / row["file"], "--against", folder / row["formula"]]
    assert tracekc.json(*argv, status=0 if right else 1)["verified"] == right


@pytest.mark.rows("corpus/cnf", where=lambda row: Path(row["file"]).name[:-7] in OWN_SAMPLE)
def test_a_compiled_circuit_is_equivalent_to_its_formula(tracekc, shared, tmp_path, row):
    formula, circuit = shared / "corpus" / row["file"], tmp_path / "circuit.nnf"
    tracekc("compile", formula, "-o", circuit, "--format", "d4")
    assert tracekc.json("verify", circuit, "--against", formula)["equivalent"]
