"""compile, convert and stats, and the options that every reader of a circuit shares."""

import gzip
import itertools
import lzma
import math

import pytest

FORMATS = ["c2d", "d4", "dldd", "binary"]
CLAUSE = "p cnf 3 1\n1 2 0\n"
# CLAUSE in a zst frame of one raw block.
CLAUSE_ZST = b"\x28\xb5\x2f\xfd\x20\x10\x81\x00\x00" + CLAUSE.encode()


def count(tracekc, *args, **options):
    return tracekc.json("count", *args, **options)["count"]


def bicycles(examples, *assumed):
    """By brute force, one variable at a time."""
    lines = (examples / "bicycle.cnf").read_text().splitlines()
    clauses = [{int(n) for n in line.split()[:-1]} for line in lines if line[0] not in "cp"]
    clauses += [{literal} for literal in assumed]
    models = [set()]
    for variable in range(1, 21):
        complete = [clause for clause in clauses if max(map(abs, clause)) == variable]
        extended = (model | {sign * variable} for model in models for sign in (1, -1))
        models = [model for model in extended if all(model & clause for clause in complete)]
    return str(len(models))


@pytest.mark.parametrize("smooth", [[], ["--smooth"]])
@pytest.mark.parametrize("file_format", FORMATS)
def test_a_compiled_file_has_the_models_of_its_formula(
    tracekc, examples, tmp_path, file_format, smooth
):
    out = tmp_path / "out"
    done = tracekc("compile", examples / "bicycle.cnf", "-o", out, "--format", file_format, *smooth)
    assert done.stdout == ""
    assert "note: compiled 20 variables" in done.stderr
    assert count(tracekc, out, "--vars", 20) == bicycles(examples)
    stats = tracekc.json("stats", out, "--vars", 20)
    assert (stats["class"], stats["smooth"]) == ("decision-dnnf", bool(smooth))


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.nnf", b"nnf "),
        ("a", b"nnf "),
        ("a.d4", b"o 1 0"),
        ("a.dldd", b"dldd"),
        ("a.kc", b"\x89"),
    ],
)
def test_the_ending_picks_the_format(tracekc, tmp_path, name, start):
    assert tracekc("compile", "-", "-o", tmp_path / name, "-q", stdin=CLAUSE).stderr == ""
    assert (tmp_path / name).read_bytes().startswith(start)


def test_size_is_the_arcs_and_literals_of_the_d4_file(tracekc, examples, tmp_path):
    formula, out = examples / "bicycle.cnf", tmp_path / "out.d4"
    summary = tracekc.json("compile", formula, "-o", out)
    arcs = [line.split() for line in out.read_text().splitlines() if line[0].isdigit()]
    size = sum(len(arc) - 2 for arc in arcs)
    assert summary["size"] == tracekc.json("stats", formula)["size"] == size
    assert summary["satisfiable"]


def test_stats_of_a_known_circuit(tracekc):
    nodes = "2 lit 1\n3 lit 2\n4 xor 2 3\n5 not 4\n6 if 3 4 5\n7 if 4 6 0\n"
    circuit = f"dldd 1\nvariables 5\n{nodes}root 7\nend\n"
    assert tracekc.json("stats", "-", stdin=circuit) == {
        "class": "dldd",
        "variables": 5,
        "shown_variables": 5,
        "mentioned_variables": 4,
        "weighted": False,
        "nodes": 7,
        "edges": 7,
        "size": 7,
        "depth": 4,
        "shared_nodes": 1,
        "log10_tree_nodes": pytest.approx(1),
        "smooth": False,
        "kinds": {"false": 1, "literal": 2, "decision": 2, "xor": 1, "not": 1},
    }
    assert tracekc("stats", "-", stdin=circuit).stdout.split()[:2] == ["class", "dldd"]


def test_sharing_is_measured_beyond_the_range_of_a_double(tracekc):
    nodes = "".join(f"{v + 1} if {v} {v} {v}\n" for v in range(1, 3001))
    stats = tracekc.json("stats", "-", stdin=f"dldd 1\nvariables 3000\n{nodes}root 3001\nend\n")
    assert stats["log10_tree_nodes"] == pytest.approx(math.log10(2**3001 - 1))
    assert (stats["class"], stats["depth"], stats["smooth"]) == ("obdd", 3000, True)


def test_assumptions_apply_to_formulas_and_circuits(tracekc, examples, tmp_path):
    formula, whole, part = examples / "bicycle.cnf", tmp_path / "whole.kc", tmp_path / "part.nnf"
    tracekc("compile", formula, "-o", whole)
    for command, source in [("compile", formula), ("convert", whole)]:
        tracekc(command, source, "--assume", "Electric,-Road", "--assume", "-10 20", "-o", part)
        assert count(tracekc, part) == bicycles(examples, 13, -2, -10, 20)
    assert '"Electric"' in tracekc("stats", whole, "--assume", "electrik", status=2).stderr
    assert "--source" in tracekc("stats", part, "--assume", "Electric", status=2).stderr


def test_weights_travel_in_our_formats_and_come_back_with_source(tracekc, examples, tmp_path):
    formula = examples / "backup.cnf"
    chance = (1 - 0.01 * 0.1) * (1 - 0.05**2) * (0.98**3 + 3 * 0.98**2 * 0.02) * 0.999
    for name in ["a.kc", "a.dldd", "a.nnf", "a.d4"]:
        source = ["--source", formula] if name in ("a.nnf", "a.d4") else []
        notes = tracekc("compile", formula, "-o", tmp_path / name).stderr
        assert ("--source" in notes) == bool(source)
        assert float(count(tracekc, tmp_path / name, *source)) == pytest.approx(chance)
    (tmp_path / "weights").write_text("Mains 0\n")
    assert float(count(tracekc, tmp_path / "a.kc", "--weights", tmp_path / "weights")) == 3 * 4


def test_a_projection_needs_its_shown_set(tracekc, examples, tmp_path):
    formula, out = examples / "teams.cnf", tmp_path / "out.nnf"
    roles = [
        set(people) for people in itertools.product("WD", "DP", "MCP") if len(set(people)) == 3
    ]
    teams = [set(team) for size in range(6) for team in itertools.combinations("WDMPC", size)]
    able = sum(any(needed <= team for needed in roles) for team in teams)
    notes = tracekc("compile", formula, "-o", out).stderr
    assert "projected" in notes
    assert "--source" in notes
    assert count(tracekc, out, "--source", formula) == str(able)

    tracekc("compile", formula, "-o", out, "--no-project")
    assert "--no-project" in tracekc("stats", out, "--source", formula, status=2).stderr
    assert int(count(tracekc, out, "--source", formula, "--no-project")) > able


def test_a_d4_file_needs_its_number_of_variables(tracekc):
    done = tracekc("compile", "-", "-o", "-", "--format", "d4", stdin=CLAUSE)
    assert "--vars 3" in done.stderr
    assert "--vars" in tracekc("stats", "-", stdin=done.stdout).stderr
    assert count(tracekc, "-", "--vars", 3, stdin=done.stdout) == "6"
    assert "beyond" in tracekc("stats", "-", "--vars", 1, stdin=done.stdout, status=2).stderr


def test_an_unchecked_circuit_is_checked_when_it_is_next_read(tracekc, tmp_path):
    unsound, out = "nnf 4 4 3\nL 1\nL 2\nA 2 0 1\nA 2 2 1\n", tmp_path / "out.kc"
    assert "variable 2" in tracekc("convert", "-", "-o", out, stdin=unsound, status=2).stderr
    assert not out.exists()
    tracekc("convert", "-", "-o", out, "--no-check", stdin=unsound)
    assert "not decomposable" in tracekc("stats", out, status=2).stderr


@pytest.mark.parametrize(
    "archive",
    [gzip.compress(CLAUSE.encode()), lzma.compress(CLAUSE.encode()), CLAUSE_ZST],
    ids=["gz", "xz", "zst"],
)
def test_an_archive_reads_whole_or_not_at_all(tracekc, archive):
    assert count(tracekc, "-", stdin=archive) == "6"
    assert b"cut short" in tracekc("stats", "-", stdin=archive[:-3], status=2).stderr


def test_a_damaged_archive_is_refused(tracekc):
    archive = gzip.compress(CLAUSE.encode(), compresslevel=0).replace(b"1 2 0", b"1 3 0")
    assert b"damaged" in tracekc("stats", "-", stdin=archive, status=2).stderr


@pytest.mark.parametrize(
    ("args", "stdin", "message"),
    [
        (["stats", "-"], "", "empty"),
        (["stats", "-", "--vars", 2], CLAUSE, "less than the 3 variables"),
        (["stats", "-", "--vars", 2000000000], CLAUSE, "limit"),
        (["stats", "-", "--weights", "-"], CLAUSE, "only one file"),
        (["stats", "-", "--source", "other.cnf"], CLAUSE, "is a formula"),
        (["compile", "-", "-o", "-", "--json"], CLAUSE, "standard output"),
        (["compile", "-", "-o", "out.nnf.gz"], CLAUSE, "uncompressed"),
        (["compile", "missing.cnf", "-o", "missing/out.nnf"], "", "cannot write"),
    ],
)
def test_bad_usage_is_explained(tracekc, tmp_path, args, stdin, message):
    assert message in tracekc(*args, stdin=stdin, status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())
