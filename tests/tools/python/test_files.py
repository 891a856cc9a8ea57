"""Compiling each kind of input, files, pickles and pictures."""

import copy
import gzip
import io
import itertools
import logging
import os
import pickle
import tempfile
import threading
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

import tracekc

WEIGHTED = "c 1 Rain\np cnf 3 1\nc p weight 1 0.25 0\nc p weight -1 0.75 0\n1 2 0\n"


@pytest.mark.parametrize("ending", ["nnf", "d4", "dldd", "kc"])
def test_a_saved_circuit_has_the_models(case, tmp_path, ending):
    path = tmp_path / f"circuit.{ending}"
    case.compile(weights=case.weights).save(path)
    if ending in ("dldd", "kc"):
        loaded = tracekc.load(path)
    else:
        shown = " ".join(map(str, case.variables))
        (tmp_path / "source.cnf").write_text(f"p cnf {case.num_vars} 0\nc p show {shown} 0\n")
        loaded = tracekc.load(str(path), source=tmp_path / "source.cnf", weights=case.weights)
    assert sorted(loaded.models()) == case.models()
    assert loaded.weighted_count(exact=True) == case.count(case.weights)


def test_the_ending_or_the_name_chooses_the_format(tmp_path):
    circuit = tracekc.compile([[1, 2]], num_vars=4)
    for name, chosen, start in ("a", None, "nnf "), ("a.d4", None, "o 1 0"), ("a.kc", "d4", "o 1"):
        circuit.save(tmp_path / name, chosen)
        assert (tmp_path / name).read_text().startswith(start)
    assert tracekc.load(tmp_path / "a.d4", num_vars=4).model_count() == 12
    circuit.save(tmp_path / "smooth.nnf", smooth=True)
    assert tracekc.load(tmp_path / "smooth.nnf").stats().smooth


def test_file_objects_and_pickles():
    circuit = tracekc.compile(io.StringIO(WEIGHTED))
    binary, text = io.BytesIO(), io.StringIO()
    circuit.save(binary, "binary")
    circuit.save(text, "dldd")
    for again in (
        tracekc.load(io.BytesIO(gzip.compress(binary.getvalue()))),
        tracekc.load(io.StringIO(text.getvalue())),
        tracekc.load(io.StringIO(WEIGHTED)),
        pickle.loads(pickle.dumps(circuit)),
        copy.deepcopy(circuit),
    ):
        assert again.weighted_count(exact=True) == Fraction(5, 2)
        assert again.names == {1: "Rain"}


def test_each_kind_of_formula(examples):
    for clauses in np.array([[1, 2], [-1, 3]]), iter([(1, 2), {-1, 3}]):
        assert tracekc.compile(clauses).model_count() == 4
    expression = tracekc.compile(tracekc.Expression("a and (b xor c)"), weights={"a": 0.5})
    assert sorted(expression.models()) == [[1, -2, 3], [1, 2, -3]]
    assert (expression.literal("-c"), expression.weighted_count()) == (-3, 1)
    # The reliability polynomial of the bridge network.
    p = Fraction(9, 10)
    routes = tracekc.compile(examples / "routes.dnf")
    assert routes.weighted_count(exact=True) == 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5
    assert tracekc.compile(examples / "greenhouse.bif").weighted_count() == pytest.approx(1)


def test_a_shown_set_can_be_ignored_or_replaced():
    text = WEIGHTED + "c p show 2 0\n"
    assert tracekc.compile(io.StringIO(text)).model_count() == 2
    assert tracekc.compile(io.StringIO(text), project=False).model_count() == 6
    replaced = tracekc.compile(io.StringIO(text), show=["Rain"])
    assert replaced.weights == {1: 0.25, -1: 0.75}
    assert tracekc.compile([[1, 2]], show=[]).model_count() == 1


def test_weights_from_a_file(tmp_path):
    (tmp_path / "weights").write_text("2 1/2\n-2 1/2\n")
    for read in tracekc.compile, tracekc.load:
        assert read(io.StringIO(WEIGHTED), weights=tmp_path / "weights").weighted_count() == 3


def test_orders_and_threads_keep_the_count():
    # Strings of n bits with no two zeros in a row are counted by the Fibonacci numbers.
    chain = list(itertools.pairwise(range(1, 41)))
    for options in {"order": range(40, 0, -1)}, {"order": [7, 3]}, {"threads": 2}:
        assert tracekc.compile(chain, **options).model_count() == 267914296


def test_a_dash_is_a_file_and_a_name_need_not_be_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "-", os.fsdecode(b"\xff.nnf"):
        tracekc.compile([[1, 2]]).save(name)
        assert (tmp_path / name).is_file()
        assert tracekc.load(name).model_count() == 3


def test_a_pipe_is_read(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_text, args=[WEIGHTED], daemon=True).start()
    assert tracekc.compile(tmp_path / "pipe").model_count() == 6


def test_warnings_and_notes_reach_python(tmp_path, caplog, capfd):
    with pytest.warns(tracekc.InputWarning, match="5") as caught:
        circuit = tracekc.compile(io.StringIO("p cnf 2 5\n1 2 0\n"), weights={1: 0.5})
    assert caught[0].filename == __file__
    with caplog.at_level(logging.INFO, "tracekc"):
        circuit.save(tmp_path / "circuit.nnf")
    assert "does not hold the weights; query the file with source=" in caplog.text
    assert capfd.readouterr() == ("", "")


def test_stats():
    stats = tracekc.load(io.StringIO("nnf 4 3 3\nL 1\nL -2\nL 3\nA 3 0 1 2\n")).stats()
    assert (stats.nodes, stats.edges, stats.depth, stats.smooth) == (4, 3, 1, True)
    assert stats.kinds == {"literal": 3, "and": 1}


def words_in(svg):
    return [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_a_notebook_gets_svg_in_which_names_stay_text():
    name = '<script>"&'
    circuit = tracekc.compile([[1, 2]], names={1: name}, weights={1: 0.5, 2: 0.5})
    assert any(name in words for words in words_in(circuit._repr_svg_()))
    picture = circuit.draw(counts=True, probabilities=True, caption="a & b")
    assert {"3", "0.75", "a & b"} <= set(words_in(picture._repr_svg_()))


def test_pictures_are_saved_by_their_ending(tmp_path):
    picture = tracekc.compile([[1, 2]]).draw()
    for name, start in ("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.dot", b"digraph"):
        picture.save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)


def test_a_large_circuit_is_drawn_in_part():
    circuit = tracekc.compile(itertools.pairwise(range(1, 500)))
    whole = len(circuit.draw(max_nodes=None).dot)
    assert len(circuit.draw(depth=1).dot) < len(circuit.draw().dot) < whole / 2


def test_without_graphviz_a_notebook_prints_the_size(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    circuit = tracekc.compile([[1], [2]])
    assert circuit._repr_svg_() is None
    assert repr(circuit) == "<tracekc.Circuit: 2 variables, 2 edges>"
    with pytest.raises(tracekc.InputError, match="install the package graphviz"):
        circuit.draw().svg()


def test_a_name_of_digits_is_a_name():
    circuit = tracekc.compile([[1], [-2], [3]], names=["2", "1", "10"])
    assert [circuit.literal(name) for name in ("2", "-2", "1", "10", "3")] == [1, -1, 2, 3, 3]
    assert circuit.model_count(assume={"2": True, "1": False}) == 1


def test_a_shown_set_is_ignored_or_refused_on_request(tmp_path):
    formula = tmp_path / "formula.cnf"
    formula.write_text("p cnf 3 1\nc p show 1 2 0\n1 3 0\n")
    tracekc.compile(formula, project=False).save(tmp_path / "whole.nnf")
    assert tracekc.load(tmp_path / "whole.nnf", source=formula, project=False).model_count() == 6
    with pytest.raises(tracekc.InputError, match="projected already"):
        tracekc.compile(tracekc.compile(formula), project=False)


@pytest.mark.parametrize("mode", ["w+", "w+b"])
@pytest.mark.parametrize("opener", [tempfile.NamedTemporaryFile, tempfile.SpooledTemporaryFile])
def test_a_wrapped_file_is_written(opener, mode):
    with opener(mode=mode) as file:
        tracekc.compile([[1, 2]]).save(file, "c2d")
        file.seek(0)
        assert tracekc.load(file).model_count() == 3
