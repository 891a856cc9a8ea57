"""The query commands, against brute force on the examples."""

import itertools
import json
import math
import subprocess
from fractions import Fraction

import numpy as np
import pytest


class Formula:
    """An example's models and weights, by trying every assignment."""

    def __init__(self, path):
        self.path, self.weights, clauses, shown = path, {}, [], None
        for words in map(str.split, path.read_text().splitlines()):
            if words[:2] == ["p", "cnf"]:
                variables = range(1, int(words[2]) + 1)
            elif words[:3] == ["c", "p", "weight"]:
                self.weights[int(words[3])] = Fraction(words[4])
            elif words[:3] == ["c", "p", "show"]:
                shown = set(map(int, words[3:-1]))
            elif words and words[0] != "c":
                clauses.append(set(map(int, words[:-1])))
        self.models = {
            tuple(literal for literal in model if shown is None or abs(literal) in shown)
            for model in itertools.product(*((v, -v) for v in variables))
            if all(not clause.isdisjoint(model) for clause in clauses)
        }

    def weight(self, model, weights=None):
        return math.prod((self.weights | (weights or {})).get(literal, 1) for literal in model)

    def count(self, *assumed, weights=None):
        return sum(self.weight(m, weights) for m in self.models if set(assumed) <= set(m))


@pytest.fixture(scope="module")
def backup(examples):
    return Formula(examples / "backup.cnf")


@pytest.fixture(scope="module")
def teams(examples):
    return Formula(examples / "teams.cnf")


@pytest.fixture(scope="module", params=["formula", "stored"])
def source(request, tracekc, tmp_path_factory):
    """An example as it is, or compiled to a file."""

    def path_of(formula):
        if request.param == "formula":
            return formula.path
        circuit = tmp_path_factory.mktemp("circuit") / "circuit.kc"
        tracekc("compile", formula.path, "-o", circuit)
        return circuit

    return path_of


def models_in(text):
    rows = [tuple(map(int, line.split())) for line in text.splitlines()]
    assert all(row[-1] == 0 for row in rows)
    return [row[:-1] for row in rows]


def numbers_in(text):
    return [float(line) for line in text.splitlines()]


def close_to(expected):
    return pytest.approx([float(number) for number in expected], rel=1e-12, abs=0)


def test_count_prints_the_lines_of_the_competition(tracekc):
    def lines(text, *options):
        return tracekc("count", "-", *options, stdin=text).stdout.splitlines()

    assert lines("p cnf 3 1\n1 0\n", "--assume", "2 3") == [
        "s SATISFIABLE",
        "c s type mc",
        "c s log10-estimate 0",
        "c s exact arb int 1",
    ]
    assert lines("p cnf 1 2\n1 0\n-1 0\n")[::2] == ["s UNSATISFIABLE", "c s log10-estimate -inf"]
    signed = "p cnf 1 0\nc p weight 1 -0.3 0\nc p weight -1 0.2 0\n"
    assert lines(signed)[2:] == ["c s neglog10-estimate -1", "c s exact double float -0.1"]
    assert lines(signed, "--exact")[3] == "c s exact arb frac -1/10"


def test_models_of_weight_zero_are_still_models(tracekc):
    formula = "p cnf 1 0\nc p weight 1 1 0\nc p weight -1 -1 0\n"
    assert tracekc.json("count", "-", stdin=formula) == {
        "satisfiable": True,
        "type": "wmc",
        "count": "0",
        "log10": None,
    }
    assert tracekc.json("marginals", "-", stdin=formula)["marginals"] == {}
    assert tracekc.json("best", "-", "-k", 5, stdin=formula)["weights"] == ["1", "-1"]
    assert "negative" in tracekc("sample", "-", stdin=formula, status=2).stderr


def test_counts_take_assumptions_by_name(tracekc, source, backup):
    answer = tracekc.json("count", source(backup), "--assume=-Mains,5", "--exact")
    assert Fraction(answer["count"]) == backup.count(-1, 5)
    assert tracekc.json("count", source(backup), "--unweighted")["count"] == str(len(backup.models))
    assert not tracekc.json("count", source(backup), "--assume", "2 -2")["satisfiable"]


def test_a_hidden_variable_cannot_be_assumed(tracekc, source, teams):
    assert "shown" in tracekc("count", source(teams), "--assume", "7", status=2).stderr


def test_weighted_marginals(tracekc, source, backup):
    answer = tracekc.json("marginals", source(backup), "--assume=-5")
    expected = [backup.count(-5, v) / backup.count(-5) for v in range(1, 9)]
    assert list(answer["marginals"].values()) == close_to(expected)
    assert (answer["core"], answer["dead"]) == ([6, 7, 8], [5])


def test_unweighted_marginals_are_exact_and_cover_the_shown_set(tracekc, source, teams):
    answer = tracekc.json("marginals", source(teams))
    assert answer["counts"] == {str(v): str(teams.count(v)) for v in range(1, 6)}
    row = tracekc("marginals", source(teams)).stdout.splitlines()[2].split()
    assert (row[0], *row[2:]) == ("2", str(teams.count(2)), "Diver")
    assert float(row[1]) == pytest.approx(teams.count(2) / teams.count())


def test_best_models_come_heaviest_first(tracekc, source, backup):
    found = models_in(tracekc("best", source(backup), "-k", 9).stdout)
    assert len(set(found) & backup.models) == 9
    heaviest = sorted(map(backup.weight, backup.models), reverse=True)[:9]
    assert list(map(backup.weight, found)) == heaviest


def test_models_are_listed_once_each(tracekc, source, teams):
    assert sorted(models_in(tracekc("models", source(teams)).stdout)) == sorted(teams.models)
    assert len(tracekc.json("models", source(teams), "-n", 2)["models"]) == 2
    line = tracekc("models", source(teams), "--names", "-n", 1).stdout.strip()
    assert "Welder" in line
    assert tracekc.json("count", source(teams), f"--assume={line}")["count"] == "1"


def test_models_stream_until_the_reader_has_enough(tracekc, tmp_path):
    (tmp_path / "free.cnf").write_text("p cnf 200 0\n")
    argv = [tracekc.path, "models", tmp_path / "free.cnf"]
    with subprocess.Popen(argv, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert len(process.stdout.readline().split()) == 201
        process.stdout.close()
        process.wait(timeout=30)


def test_samples_follow_the_seed(tracekc, source, teams):
    def draw(seed):
        return models_in(tracekc("sample", source(teams), "-n", 300, "--seed", seed).stdout)

    assert draw(1) == draw(1) != draw(2)
    assert set(draw(3)) == teams.models


@pytest.mark.parametrize("command", ["best", "sample", "models", "marginals"])
def test_an_unsatisfiable_formula_is_an_answer(tracekc, command):
    assert tracekc.json(command, "-", stdin="p cnf 2 2\n1 0\n-1 0\n")["satisfiable"] is False


@pytest.mark.parametrize(("options", "factor"), [([], 1), (["--drop"], 4)])
def test_condition_writes_a_circuit(tracekc, source, teams, tmp_path, options, factor):
    tracekc("condition", source(teams), "--assume", "2 -4", *options, "-o", tmp_path / "out.kc")
    assert tracekc.json("count", tmp_path / "out.kc")["count"] == str(factor * teams.count(2, -4))


def test_entailment_gives_a_counterexample(tracekc, source, teams):
    assert tracekc("entails", source(teams), "--clause", "Welder Diver").stdout == "s ENTAILED\n"
    answer = tracekc.json("entails", source(teams), "--clause", "1 -4")
    assert not answer["entailed"]
    assert tuple(answer["counterexample"]) in {m for m in teams.models if {-1, 4} <= set(m)}


def test_batch_answers_a_line_of_assumptions_at_a_time(tracekc, source, backup):
    text = "1 -3 0\n\n# skipped\n-Network\n2,-2\n-5\n \n\n"
    queries = [[1, -3], [], [-8], [2, -2], [-5]]
    expected = [backup.count(*query) for query in queries]

    def answers(*options):
        return tracekc("batch", source(backup), "--assume-file", "-", *options, stdin=text).stdout

    assert numbers_in(answers()) == close_to(expected)
    assert list(map(Fraction, answers("--exact").split())) == expected
    plain = [sum(set(query) <= set(model) for model in backup.models) for query in queries]
    assert json.loads(answers("--unweighted", "--threads", 2, "--json")) == {
        "counts": list(map(str, plain))
    }
    failure = tracekc("batch", backup.path, "--assume-file", "-", stdin="1\n99\n", status=2)
    assert ":2:" in failure.stderr


@pytest.mark.parametrize(
    "save",
    [
        lambda file, sets: np.save(file, sets),
        lambda file, sets: np.save(file, np.asfortranarray(sets.reshape(-1, 8, 2))),
        lambda file, sets: np.save(file, sets.astype(">f4")),
        lambda file, sets: np.save(file, sets.astype(int)),
        lambda file, sets: np.savetxt(file, sets, delimiter=","),
    ],
    ids=["doubles", "column-major pairs", "big-endian floats", "integers", "csv"],
)
def test_batch_answers_a_weight_set_at_a_time(tracekc, backup, tmp_path, save):
    sets = np.random.default_rng(0).integers(-1, 6, (70, 16)).astype(float)
    with (tmp_path / "sets").open("wb") as file:
        save(file, sets)
    literals = [sign * v for v in range(1, 9) for sign in (1, -1)]
    expected = [backup.count(weights=dict(zip(literals, row, strict=True))) for row in sets]
    answers = tracekc("batch", backup.path, "--weight-sets", tmp_path / "sets", "--threads", 2)
    assert numbers_in(answers.stdout) == close_to(expected)


def test_batch_columns_leave_other_weights_alone(tracekc, backup):
    expected = [backup.count(3, weights={1: p, -1: 1 - p}) for p in (0.5, 0)]
    for text, options in [("Mains\n0.5\n0\n", []), ("0.5\n0\n", ["--columns", "1"])]:
        argv = ["batch", backup.path, "--assume", 3, "--weight-sets", "-", *options]
        assert numbers_in(tracekc(*argv, stdin=text).stdout) == close_to(expected)


def serve(tracekc, path, *requests):
    lines = [one if isinstance(one, str) else json.dumps(one) for one in requests]
    replies = tracekc("serve", path, stdin="\n".join(lines) + "\n").stdout.splitlines()
    assert len(replies) == len(requests)
    return list(map(json.loads, replies))


def test_serve_gives_the_answers_of_the_commands(tracekc, backup):
    pairs = [
        ({"query": "count", "assume": [1, "-Disk1"]}, ["count", "--assume", "1 -5"]),
        ({"query": "count", "unweighted": True}, ["count", "--unweighted"]),
        ({"query": "marginals", "unweighted": True}, ["marginals", "--unweighted"]),
        ({"query": "best", "k": 1}, ["best"]),
        ({"query": "sample", "n": 4, "seed": 9}, ["sample", "-n", 4, "--seed", 9]),
        ({"query": "entails", "clause": "1 2"}, ["entails", "--clause", "1 2"]),
    ]
    replies = serve(tracekc, backup.path, *(request for request, _ in pairs))
    assert replies == [tracekc.json(*argv, backup.path) for _, argv in pairs]

    weighed, listed = serve(
        tracekc,
        backup.path,
        {"id": "a", "query": "count", "exact": True, "weights": {"Mains": 0.1}},
        {"query": "models"},
    )
    assert weighed["id"] == "a"
    tenth = Fraction(1, 10)
    assert Fraction(weighed["count"]) == backup.count(weights={1: tenth, -1: 1 - tenth})
    assert listed["complete"]
    assert set(map(tuple, listed["models"])) == backup.models


def test_serve_goes_on_after_bad_requests(tracekc, teams):
    bad = [
        "{",
        "[" * 100000,
        "7",
        {"query": "weigh"},
        {"query": "count", "asume": [1]},
        {"query": "count", "assume": [7]},
        {"query": "count", "assume": [1.5]},
        {"query": "count", "weights": {"1": 2}},
        {"query": "sample", "n": 10**15},
        {"query": "best", "k": -1},
        {"query": "entails"},
        {"id": [], "query": "count"},
    ]
    *errors, good = serve(tracekc, teams.path, *bad, {"id": 3, "query": "count", "assume": "2"})
    assert all(reply["error"] for reply in errors)
    assert (good["id"], good["count"]) == (3, str(teams.count(2)))


def test_serve_answers_before_its_input_ends(tracekc, teams):
    argv = [tracekc.path, "serve", teams.path, "--timeout", "30"]
    with subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:
        print('{"query": "count"}', file=server.stdin, flush=True)
        assert json.loads(server.stdout.readline())["count"] == str(teams.count())


@pytest.mark.parametrize("file_format", ["c2d", "d4", "binary"])
@pytest.mark.parametrize("name", ["bicycle.cnf", "teams.cnf"])
def test_verify_finds_a_difference_in_each_direction(
    tracekc, examples, tmp_path, name, file_format
):
    formula, stronger = examples / name, tmp_path / "stronger.cnf"
    stronger.write_text(formula.read_text() + "-1 -4 0\n")
    circuit = tmp_path / "circuit"
    for compiled, other, side in [(formula, stronger, "circuit"), (stronger, formula, "formula")]:
        tracekc("compile", compiled, "-o", circuit, "--format", file_format)
        assert tracekc.json("verify", circuit, "--against", compiled)["equivalent"]
        verdict = tracekc.json("verify", circuit, "--against", other, status=1)
        assert f"satisfies the {side} but" in verdict["reason"]
        assert {1, 4} <= set(verdict["counterexample"])


@pytest.mark.parametrize("file_format", ["c2d", "dldd"])
def test_verify_takes_a_dnf(tracekc, tmp_path, file_format):
    terms = "1 2 0\n3 4 0\n-1 5 0\n"
    (tmp_path / "a.dnf").write_text("p dnf 7 4\n" + terms + "6 7 0\n")
    (tmp_path / "b.dnf").write_text("p dnf 7 3\n" + terms)
    tracekc("compile", tmp_path / "a.dnf", "-o", tmp_path / "circuit", "--format", file_format)
    tracekc("verify", tmp_path / "circuit", "--against", tmp_path / "a.dnf")
    verdict = tracekc.json(
        "verify", tmp_path / "circuit", "--against", tmp_path / "b.dnf", status=1
    )
    assert {6, 7} <= set(verdict["counterexample"])


def test_verify_takes_an_expression(tracekc, tmp_path):
    (tmp_path / "a.expr").write_text("p expr\n(a xor b) or (c and not a)\n")
    (tmp_path / "b.expr").write_text("p expr\n(a xor b) or (c and not a) or (a and b and c)\n")
    for own, other in itertools.product("ab", repeat=2):
        argv = ["verify", tmp_path / f"{own}.expr", "--against", tmp_path / f"{other}.expr"]
        verdict = tracekc.json(*argv, status=int(own != other))
        assert verdict.get("counterexample") == (None if own == other else [1, 2, 3])


def test_verify_finds_faults_of_structure(tracekc):
    overlapping = "nnf 5 4 2\nL 1\nL 2\nL -1\nO 0 2 1 2\nA 2 0 3\n"
    assert tracekc.json("verify", "-", stdin=overlapping, status=1)["decomposable"] is False
    verdict = tracekc.json("verify", "-", stdin="nnf 3 2 2\nL 1\nL 2\nO 0 2 0 1\n", status=1)
    assert (verdict["deterministic"], verdict["counterexample"]) == (False, [1, 2])
