"""A name stays text in every language that it is written into, and no file name is ever run."""

import csv
import json
import re
import shutil
from xml.etree import ElementTree

import pytest

NAMES = ['say "hi"', "back\\slash\\N\\", "<b>&amp;</b>", "=1+2", '"];evil[label="', "a|{b}"]
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")


@pytest.fixture
def formula(tmp_path):
    path = tmp_path / "f.cnf"
    lines = [f"c {number} {name}\n" for number, name in enumerate(NAMES, 1)]
    path.write_text("".join(lines) + "p cnf 6 1\n1 2 3 4 5 6 0\n")
    return path


@pytest.fixture
def network(tmp_path):
    """A variable for each name, with states of all the names."""
    root = ElementTree.Element("BIF")
    body = ElementTree.SubElement(root, "NETWORK")
    for name in NAMES:
        variable = ElementTree.SubElement(body, "VARIABLE")
        definition = ElementTree.SubElement(body, "DEFINITION")
        for parent, tag, text in [
            (variable, "NAME", name),
            *((variable, "OUTCOME", state) for state in NAMES),
            (definition, "FOR", name),
            (definition, "TABLE", "0.1 0.1 0.1 0.5 0.1 0.1"),
        ]:
            ElementTree.SubElement(parent, tag).text = text
    ElementTree.ElementTree(root).write(tmp_path / "n.xml")
    return tmp_path / "n.xml"


def text_of(picture):
    return "\n".join(node.text for node in ElementTree.parse(picture).findall(".//{*}text"))


@needs_graphviz
@pytest.mark.parametrize(
    "command",
    [
        "dot FORMULA -o",
        "dot NETWORK -o",
        "solve FORMULA -a ao --dot",
        "solve NETWORK -a ao --dot",
        "width NETWORK --draw pseudo -o",
        *(f"width FORMULA --draw {kind} -o" for kind in ["tree", "pseudo", "graph"]),
    ],
)
def test_a_picture_shows_names_as_they_are(tracekc, formula, network, tmp_path, command):
    args = [{"FORMULA": formula, "NETWORK": network}.get(word, word) for word in command.split()]
    tracekc(*args, tmp_path / "out.svg")
    shown = text_of(tmp_path / "out.svg")
    assert [name for name in NAMES if name not in shown] == []


@needs_graphviz
def test_a_caption_shows_as_it_is(tracekc, examples, tmp_path):
    tracekc("dot", examples / "alarm.expr", "--caption", " ".join(NAMES), "-o", tmp_path / "a.svg")
    assert " ".join(NAMES) in text_of(tmp_path / "a.svg")


def test_names_come_back_from_json(tracekc, network, formula):
    marginals = tracekc.json("infer", network, "--task", "mar")["marginals"]
    assert {name: list(states) for name, states in marginals.items()} == dict.fromkeys(NAMES, NAMES)
    best = tracekc.json("infer", network, "--task", "mpe")["assignment"]
    assert best == dict.fromkeys(NAMES, "=1+2")
    for name in NAMES:
        request = json.dumps({"id": name, "query": "count", "assume": [name]})
        reply = json.loads(tracekc("serve", formula, stdin=request).stdout)
        assert (reply["id"], reply["count"]) == (name, "32")


def test_values_of_a_table_come_back_from_json(tracekc, tmp_path):
    with (tmp_path / "R.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["x", "p"], *([name, 0.5] for name in NAMES)])
    answers = json.dumps(tracekc.json("db", tmp_path, "--query", "Q(x) :- R(x)")["answers"])
    assert [name for name in NAMES if json.dumps(name) not in answers] == []


@pytest.mark.parametrize("task", ["mar", "mpe"])
def test_no_cell_of_a_table_is_a_formula(tracekc, network, tmp_path, task):
    (tmp_path / "cases.csv").write_text("a|{b}\na|{b}\n")
    out = tracekc(
        "infer", network, "--task", task, "--evidence-file", tmp_path / "cases.csv"
    ).stdout
    header, row = csv.reader(out.splitlines())
    assert len(header) == len(row)
    assert [name for name in NAMES if not any(name in cell for cell in header)] == []
    assert [cell for cell in header + row if re.match(r"[=+@]|-\D", cell)] == []


def test_a_study_keeps_the_text_of_a_query(tracekc, tmp_path):
    query = '(X0 & "X1") <-> X1'
    files = ["--csv", tmp_path / "t.csv", "--svg", tmp_path / "t.svg"]
    tracekc("study", "lower-bound", "--n", 2, "--k", 1, "--f", query, *files)
    ElementTree.parse(tmp_path / "t.svg")
    rows = list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))
    assert {len(row) for row in rows} == {len(rows[0])}


@needs_graphviz
@pytest.mark.parametrize("name", ["$(touch run)", "`touch run`", "a;touch run;'\"", "-Gx *\n"])
def test_no_file_name_reaches_a_shell(tracekc, tmp_path, name):
    (tmp_path / f"{name}.cnf").write_text("p cnf 2 1\n1 2 0\n")
    tracekc("dot", f"./{name}.cnf", "-o", f"./{name}.svg", cwd=tmp_path)
    tracekc("width", f"./{name}.cnf", "-o", f"./{name}.png", cwd=tmp_path)
    written = {f"{name}.{ending}" for ending in ["cnf", "svg", "png"]}
    assert {path.name for path in tmp_path.iterdir()} == written
