"""Circuits written by c2d, dsharp and d4 are read right, or refused."""

import pytest


def is_sound(row):
    return row["decomposable"] == "true"


@pytest.fixture
def folder(shared):
    return shared / "corpus" / "nnf"


@pytest.mark.rows("corpus/nnf", where=is_sound)
def test_a_foreign_circuit_has_the_known_count(tracekc, folder, row):
    answer = tracekc.json("count", folder / row["file"], "--vars", row["variables"])
    assert answer["count"] == row["models"]


@pytest.mark.parametrize("file_format", ["c2d", "d4"])
@pytest.mark.rows("corpus/nnf", where=is_sound)
def test_conversion_keeps_the_count(tracekc, folder, tmp_path, row, file_format):
    copy, variables = tmp_path / "copy.nnf", ["--vars", row["variables"]]
    tracekc("convert", folder / row["file"], *variables, "-o", copy, "--format", file_format)
    assert tracekc.json("count", copy, *variables)["count"] == row["models"]


@pytest.mark.rows("corpus/nnf", where=lambda row: not is_sound(row))
def test_a_circuit_that_is_not_decomposable_gives_no_number(tracekc, folder, row):
    refusal = tracekc("count", folder / row["file"], status=2)
    assert "decomposable" in refusal.stderr
    assert refusal.stdout == ""


@pytest.mark.rows("corpus/nnf", where=lambda row: row["formula"])
def test_the_formula_of_a_circuit_has_the_known_count(tracekc, folder, row):
    answer = tracekc.json("count", folder / row["formula"], "--unweighted")
    assert answer["count"] == row["formula_models"]
