"""What all commands do alike with their files, their streams and their options."""

import pytest


@pytest.fixture
def run(tracekc, examples, tmp_path):
    """Runs a command line that has no quotes, in a scratch folder beside the examples."""
    for example in examples.iterdir():
        (tmp_path / example.name).symlink_to(example)
    return lambda line, **options: tracekc(*line.split(), cwd=tmp_path, **options)


@pytest.mark.parametrize(
    "line",
    [
        "batch - --assume-file -",
        "compile - --order - -o out.kc",
        "count - --weights -",
        "infer - --evidence-file -",
        "solve - -a dp --td -",
        "verify bicycle.cnf --against - --source -",
        "width - --order -",
        "width - --td -",
    ],
)
def test_standard_input_serves_one_file(run, line):
    assert "only one file" in run(line, stdin="p cnf 1 0\n", status=2).stderr


@pytest.mark.parametrize(
    "line",
    [
        "condition bicycle.cnf --assume 1 -o -",
        "convert bicycle.cnf --format cnf -o -",
        "db movies --query Free(x) --lineage -",
        "dot bicycle.cnf",
        "fbdd bicycle.cnf -o -",
        "gen h0 --n 2",
        "infer greenhouse.bif --uai -",
        "solve bicycle.cnf -a dr -o -",
        "study caching --n 2 --svg -",
        "width bicycle.cnf --format td",
    ],
)
def test_json_has_standard_output_to_itself(run, line):
    process = run(f"{line} --json", status=2)
    assert "--json needs standard output to itself" in process.stderr
    assert process.stdout == ""


@pytest.mark.parametrize(
    "line",
    ["db movies --query Free(x) --lineage {} -o {}", "study caching --n 2 --csv {} --svg {}"],
)
def test_two_outputs_cannot_be_one_file_under_two_names(run, tmp_path, line):
    (tmp_path / "here").symlink_to(".")
    for other in ("./out", "here/out", tmp_path / "out"):
        assert "a file each" in run(line.format("out", other), status=2).stderr
    assert not (tmp_path / "out").exists()
    run(line.format("/dev/null", "/dev/null"))


@pytest.mark.parametrize("command", ["condition", "convert"])
def test_a_command_that_only_writes_a_file_still_prints_an_object(run, command):
    assert run(f"{command} bicycle.cnf --assume 1 -o out.kc --json").stdout == "{}\n"


@pytest.mark.parametrize(
    ("line", "option"),
    [
        ("entails bicycle.cnf --clause nonesuch", "--clause"),
        ("fbdd h1.dnf --multi-output 1 --restrict nonesuch -o out.dldd", "--restrict"),
        ("infer greenhouse.bif --show nonesuch", "--show"),
        ("solve greenhouse.bif -a ve --evidence nonesuch=1", "--evidence"),
        ("study separation --n 1 --p 1.00000000000000000001", "--p"),
        ("gen uniform --n 3 --clauses 1 --p 1.00000000000000000001", "--p"),
    ],
)
def test_an_error_in_an_option_names_it(run, line, option):
    run("gen hk --n 2 -o h1.dnf")
    assert run(line, status=2).stderr.startswith(f"error: {option}: ")


def test_a_view_without_a_picture_gets_a_warning(run):
    assert "--draw has no effect" in run("width bicycle.cnf --draw pseudo").stderr
    assert run("width bicycle.cnf --draw pseudo --format dot").stderr == ""


@pytest.mark.parametrize(
    ("own", "other", "equivalent"),
    [
        ("a & !b", "!b & a", True),
        ("a & !b", "b & !a", False),
        ("(a xor b) | c & !a", "!a & c | (b xor a)", True),
        ("(a xor b) | c & !a", "(c xor b) | a & !c", False),
        ("var a b\nb", "b", True),
        ("b", "var a b\nb", True),
        ("a & b", "b & c", False),
        ("a & b", "b", False),
    ],
)
def test_verify_matches_variables_by_name(run, tmp_path, own, other, equivalent):
    (tmp_path / "own.expr").write_text(f"p expr\n{own}\n")
    (tmp_path / "other.expr").write_text(f"p expr\n{other}\n")
    run("compile other.expr -o other.kc")
    for reference in "other.expr", "other.kc":
        run(f"verify own.expr --against {reference}", status=0 if equivalent else 1)


def test_verify_warns_where_a_number_has_two_names(run, tmp_path):
    (tmp_path / "ab.expr").write_text("p expr\na & !b\n")
    (tmp_path / "xy.expr").write_text("p expr\nx & !y\n")
    assert "compared by number" in run("verify ab.expr --against xy.expr").stderr
    assert run("verify ab.expr --against ab.expr").stderr == ""
