"""gen, fbdd, dot and the studies of diagram sizes."""

import csv
import io
import re
import shutil
from fractions import Fraction
from xml.etree import ElementTree

import pytest

needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


def count(tracekc, text, *options):
    return Fraction(tracekc.json("count", "-", *options, stdin=text)["count"])


def svg_texts(path):
    return [node.text for node in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.mark.parametrize(
    ("family", "models"),
    [
        (["h0", "--n", 3], 19759),
        (["hk", "--k", 0, "--n", 3], 19759),
        (["hk", "--n", 3], 31575),
        (["hk", "--k", 2, "--n", 2], 3774),
        (["hk", "--k", 2, "--n", 2, "--f", "not (X0 or X1 or X2)"], 4096 - 3774),
        (["qw", "--n", 2], 47786),
        (["q9", "--n", 2], 45070),
        (["tree-cover", "--n", 1, "--k", 1], 5),
    ],
)
def test_generated_families_have_their_counts(tracekc, family, models):
    assert count(tracekc, tracekc("gen", *family).stdout) == models


def test_tuples_carry_their_probability(tracekc):
    qw = tracekc("gen", "qw", "--n", 3, "--p", "1/100").stdout
    assert float(count(tracekc, qw)) == pytest.approx(1.98220790761747e-05, rel=1e-12)
    h0 = tracekc("gen", "h0", "--n", 1, "--p", "0.1").stdout
    assert count(tracekc, h0, "--exact") == Fraction(1, 1000)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["gen", "h7"], "h0, hk, qw"),
        (["gen", "h0"], "needs --n"),
        (["gen", "h0", "--n", 0], "--n: expected"),
        (["gen", "h0", "--n", 100000], "limit"),
        (["gen", "qw", "--n", 2, "--k", 2], "does not take --k"),
        (["gen", "hk", "--n", 2, "--k", 4000000000, "--f", "X0"], "limit"),
        (["gen", "hk", "--n", 2, "--f", "X0 & X2"], '"X2"'),
        (["gen", "h0", "--n", 2, "--p", 2], "--p"),
        (["gen", "tree-cover", "--n", 99], "limit"),
        (["study", "conversion", "--csv", "-", "--json"], "standard output"),
    ],
)
def test_bad_parameters_are_named(tracekc, arguments, cause):
    assert cause in tracekc(*arguments, status=2).stderr


def test_the_examples_have_their_closed_forms(tracekc, examples):
    p = Fraction(9, 10)
    bridge = 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5
    assert count(tracekc, (examples / "routes.dnf").read_text(), "--exact") == bridge
    alarm = (1 - 0.01 * 0.1) * (0.95 * (1 - 0.98 * 0.95) + 0.05 * 0.01)
    assert float(count(tracekc, (examples / "alarm.expr").read_text())) == pytest.approx(alarm)


def test_signs_beyond_ascii_are_operators_or_errors_but_never_letters(tracekc):
    assert count(tracekc, "p expr\n¬a∧größe∨x₁\n") == 5
    tracekc("count", "-", stdin="p expr\na⊼b\n", status=2)
    tracekc("count", "-", stdin="p expr\na\u00a0& a\n", status=2)


def test_a_tiny_probability_keeps_its_digits(tracekc):
    lines = [f"c p weight {v} 1e-30 0\n{v} 0\n" for v in range(1, 1001)]
    answer = count(tracekc, "p dnf 1000 1000\n" + "".join(lines))
    assert abs(answer * 10**27 - 1) < 1e-12


@pytest.mark.parametrize("ending", ["dldd", "nnf", "kc"])
@pytest.mark.parametrize("options", [[], ["--unit-rule"]])
def test_fbdd_writes_an_equivalent_diagram(tracekc, tmp_path, ending, options):
    out = tmp_path / f"h1.{ending}"
    h1 = tracekc("gen", "hk", "--n", 3).stdout
    report = tracekc.json("fbdd", "-", "-o", out, *options, stdin=h1)
    assert 4 / 3 <= report["fbdd_nodes"] <= float(report["bound"])
    assert tracekc.json("count", out)["count"] == "31575"
    assert tracekc.json("stats", out)["class"] in ("obdd", "fbdd")


def test_fbdd_stops_at_its_limit_and_leaves_no_file(tracekc, tmp_path):
    h0 = tracekc("gen", "h0", "--n", 5).stdout
    out = tmp_path / "h0.dldd"
    assert (
        "--max-nodes"
        in tracekc("fbdd", "-", "-o", out, "--max-nodes", 20, stdin=h0, status=3).stderr
    )
    assert not out.exists()


def test_a_multi_output_fbdd_answers_for_each_lineage(tracekc, tmp_path):
    out = tmp_path / "all.dldd"
    h1 = tracekc("gen", "hk", "--n", 4, "--p", "1/2").stdout
    report = tracekc.json("fbdd", "-", "--multi-output", 1, "-o", out, stdin=h1)
    assert (report["outputs"], report["transversals"]) == (2, 4)
    assert (
        count(tracekc, out.read_text(), "--exact", "--assume", "H10") == 1 - Fraction(17, 32) ** 4
    )
    sinks = re.findall(r'label="([01]+)", shape=box', tracekc("dot", out, "--outputs", 2).stdout)
    assert sorted(sinks) == ["00", "01", "10", "11"]
    tracekc("dot", out, "--outputs", 3, status=2)

    restricted = ["--multi-output", 1, "--restrict", "-R(1) -R(2)"]
    assert tracekc.json("fbdd", "-", *restricted, "-o", out, stdin=h1)["transversals"] == 2
    assert (
        "--multi-output 2"
        in tracekc("fbdd", "-", "--multi-output", 2, "-o", out, stdin=h1, status=2).stderr
    )


def test_each_kind_has_its_own_shape(tracekc):
    text = "p expr\n(a & b | !a & c) & !(d & e) & (f | g) & (h ^ i) & (j <-> k)\n"
    dot = tracekc("dot", "-", stdin=text).stdout
    shapes = dict(re.findall(r'label="([^"]*)", shape=(\w+)', dot))
    assert len({shapes[label] for label in ["a", "d", "∧", "∨", "⊕", "≡", "¬"]}) == 7
    assert dot.count("style=dashed") == dot.count("style=solid") > 0


def test_nodes_show_counts_and_probabilities_under_assumptions(tracekc):
    text = "p expr\nweight * 0.1\na | b | c\n"
    both = ["dot", "-", "--counts", "--probabilities"]
    assert r"∨\n7\n0.271" in tracekc(*both, stdin=text).stdout
    assumed = tracekc(*both, "--assume", "-a", stdin=text).stdout
    assert r"∨\n3\n0.19" in assumed
    assert assumed.count("style=filled") == 1


def test_a_large_circuit_is_cut(tracekc, tmp_path):
    h0 = tracekc("gen", "h0", "--n", 6).stdout
    out = tmp_path / "top.dot"
    assert tracekc.json("dot", "-", "--depth", 0, "-o", out, stdin=h0) == {
        "nodes": 1,
        "truncated": True,
    }
    assert tracekc.json("dot", "-", "--max-nodes", 9, "-o", out, stdin=h0)["nodes"] == 9
    assert "…" in out.read_text()
    assert not tracekc.json("dot", "-", "-o", out, stdin=h0)["truncated"]


@needs_graphviz
def test_names_reach_the_picture_as_they_are(tracekc, tmp_path):
    names = ['say "hi"', r"C:\N", "a<b &amp; c", "größe"]
    text = "".join(f"c {v} {name}\n" for v, name in enumerate(names, 1)) + "p dnf 4 1\n1 2 3 4 0\n"
    svg, png = tmp_path / "it's a $name.svg", tmp_path / "picture.PNG"
    tracekc("dot", "-", "-o", svg, stdin=text)
    assert set(names) <= set(svg_texts(svg))
    tracekc("dot", "-", "-o", png, stdin=text)
    assert png.read_bytes().startswith(b"\x89PNG")


def test_without_graphviz_the_message_says_what_to_do(tracekc, examples, tmp_path):
    out = tmp_path / "alarm.svg"
    failed = tracekc(
        "dot", examples / "alarm.expr", "-o", out, status=2, env={"PATH": str(tmp_path)}
    )
    assert "install the package graphviz" in failed.stderr
    assert not out.exists()


def test_the_lower_bound_study_lies_between_its_bounds(tracekc, tmp_path):
    svg = tmp_path / "sizes.svg"
    text = tracekc("study", "lower-bound", "--n", 6, "--csv", "-", "--svg", svg).stdout
    rows = list(csv.DictReader(io.StringIO(text)))
    assert len(rows) == 4 * 6
    for row in rows:
        assert float(row["lower_bound"] or 0) <= int(row["fbdd"]) <= float(row["upper_bound"])
    last = {row["query"]: row for row in rows}
    assert float(last["H0"]["lower_bound"]) == pytest.approx(32 / 6)
    assert 20 * int(last["QW without H31"]["fbdd"]) < int(last["QW"]["fbdd"])
    assert {"H0", "QW without H31", "2^(n-1)/n"} <= set(svg_texts(svg))


def test_the_conversion_study_shows_a_growing_gap_and_stops_at_its_limit(tracekc):
    rows = tracekc.json("study", "conversion", "--k", 2, "--n", 12, "--max-nodes", 50000)["rows"]
    *wide, cut = [row for row in rows if row["family"] == "width 2"]
    assert cut["fbdd"] is None
    assert wide[-1]["ratio"] > 5 * wide[0]["ratio"]
    assert "decision_dnnf" in tracekc("study", "conversion", "--n", 2).stdout
