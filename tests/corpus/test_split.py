"""Real formulas, compiled in parts and merged, have the counts that other tools found."""

from pathlib import Path

import pytest

# Plain, weighted, projected, both, and unsatisfiable.
SAMPLE = {
    "C211_FS",
    "aim-100-2_0-no-1",
    "blasted_case110",
    "busybox-1.18.0",
    "c432.isc",
    "dubois20",
    "grid-50-10-2-q",
    "mc2022_track2_025",
    "mc2022_track4_047",
    "mc2024_track3_131",
    "planrec-4step",
}


@pytest.mark.rows(
    "corpus/cnf", where=lambda row: Path(row["file"]).name.removesuffix(".cnf.xz") in SAMPLE
)
def test_the_merged_circuit_has_the_known_count(tracekc, shared, assert_count, tmp_path, row):
    formula, circuit = shared / "corpus" / row["file"], tmp_path / "whole.kc"
    files = tracekc.json("split", formula, "--parts", 5, "-o", tmp_path / "parts")["files"]
    files += tracekc.json("split", files.pop(0), "--parts", 2, "-o", tmp_path / "pieces")["files"]
    parts = [Path(file).with_suffix(".kc") for file in files]
    for file, part in zip(files, parts, strict=True):
        tracekc("compile", file, "-o", part)
    tracekc("merge", *parts, "-o", circuit)

    tracekc("verify", circuit)
    answer = tracekc.json("count", circuit)
    assert answer["type"] == row["type"]
    assert_count(answer, row["answer"])
