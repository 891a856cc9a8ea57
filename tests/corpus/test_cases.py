"""Edge cases give the right answer from the formula, and from its circuit in every format."""

import resource

import pytest

ROUTES = {
    "formula": None,
    "c2d": ["--format", "c2d"],
    "c2d-smooth": ["--format", "c2d", "--smooth"],
    "d4": ["--format", "d4"],
    "d4-smooth": ["--format", "d4", "--smooth"],
    "dldd": ["--format", "dldd"],
    "binary": ["--format", "binary"],
}


def limit_stack():
    resource.setrlimit(resource.RLIMIT_STACK, (8 << 20, 8 << 20))


@pytest.fixture(params=ROUTES.values(), ids=ROUTES.keys())
def count(request, tracekc, tmp_path):
    """Counts a formula by each route in turn, with a stack of 8 MB."""

    def run(formula):
        if request.param is None:
            return tracekc.json("count", formula, preexec_fn=limit_stack)
        circuit = tmp_path / "circuit"
        tracekc("compile", formula, "-o", circuit, *request.param, preexec_fn=limit_stack)
        answer = tracekc.json("count", circuit, "--source", formula, preexec_fn=limit_stack)
        circuit.unlink()  # pytest keeps its folders, and some of these files are large
        return answer

    return run


@pytest.fixture
def dimacs(tmp_path):
    """Writes a formula, and returns its path."""

    def write(variables, clauses, weights=None, kind="cnf"):
        lines = [f"p {kind} {variables} {len(clauses)}"]
        lines += [f"c p weight {literal} {w} 0" for literal, w in (weights or {}).items()]
        lines += [" ".join(map(str, [*clause, 0])) for clause in clauses]
        path = tmp_path / f"formula.{kind}"
        path.write_text("\n".join(lines) + "\n")
        return path

    return write


@pytest.mark.rows("cases")
def test_a_small_case_has_its_brute_force_count(count, shared, assert_count, row):
    answer = count(shared / "cases" / row["file"])
    assert answer["satisfiable"] is (row["satisfiable"] == "true")
    assert_count(answer, row["count"])


def test_a_clause_of_64_literals_has_all_models_but_one(count, dimacs):
    assert count(dimacs(64, [range(1, 65)]))["count"] == "18446744073709551615"


def test_units_leave_one_model_of_a_clause_of_30000_literals(count, dimacs):
    n = 30_000
    assert count(dimacs(n, [range(1, n + 1), *([-v] for v in range(1, n))]))["count"] == "1"


@pytest.mark.parametrize("file_format", ["c2d", "d4"])
def test_a_long_clause_is_smoothed_in_near_linear_size(tracekc, dimacs, tmp_path, file_format):
    n = 5000
    formula, circuit = dimacs(n, [range(1, n + 1)]), tmp_path / "circuit.nnf"
    tracekc("compile", formula, "-o", circuit, "--format", file_format, "--smooth")
    assert tracekc.json("count", circuit, "--vars", n)["count"] == str(2**n - 1)
    # Listing the absent variables of each branch would take n²/2 = 2500 n words.
    assert len(circuit.read_bytes().split()) < 200 * n


def test_a_chain_of_a_million_implications_fits_the_stack(count, dimacs):
    n = 1_000_000
    assert count(dimacs(n, [(-v, v + 1) for v in range(1, n)]))["count"] == "1000001"


def test_a_weight_below_the_range_of_a_double_is_not_zero(count, dimacs, assert_count):
    variables = range(1, 401)
    weights = {sign * v: "0.1" for v in variables for sign in (1, -1)}
    answer = count(dimacs(400, [[v] for v in variables], weights))
    assert answer["satisfiable"] is True
    assert_count(answer, "1e-400")


def test_100000_disjoint_clauses_multiply(count, dimacs, assert_count):
    n = 100_000
    assert_count(count(dimacs(3 * n, [(v, v + 1, v + 2) for v in range(1, 3 * n, 3)])), 7**n)


def test_two_billion_variables_are_refused_at_once(tracekc, dimacs):
    refusal = tracekc("count", dimacs(2_000_000_000, [[1]]), status=2, timeout=5)
    assert "limit" in refusal.stderr


def test_a_union_of_rare_events_keeps_its_digits(count, dimacs, assert_count):
    variables = range(1, 1001)
    formula = dimacs(1000, [[v] for v in variables], dict.fromkeys(variables, "1e-30"), "dnf")
    assert_count(count(formula), "1e-27", tolerance="1e-12")
