"""A full disk, a closed pipe, a signal, a lack of memory or a flipped bit, for every command."""

import itertools
import os
import random
import resource
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest

# Every way to write a file. Each writes OUT, from the examples.
WRITERS = [
    "compile bicycle.cnf -o OUT",
    "compile bicycle.cnf --format binary -o OUT",
    "condition bicycle.cnf --assume 1 -o OUT",
    "convert bicycle.cnf --format d4 -o OUT",
    "convert greenhouse.bif --format cnf -o OUT",
    "db movies --query 'Likes(x,y), Good(y)' --lineage OUT",
    "db movies --query 'Likes(x,y), Good(y)' -o OUT",
    "dot bicycle.cnf -o OUT",
    "fbdd routes.dnf -o OUT",
    "gen h0 --n 3 -o OUT",
    "infer greenhouse.bif --uai OUT",
    "solve bicycle.cnf -a dpll-cache -o OUT",
    "solve bicycle.cnf -a dr -o OUT",
    "solve greenhouse.bif -a ao --dot OUT",
    "study lower-bound --n 2 --csv OUT",
    "study lower-bound --n 2 --svg OUT",
    "width bicycle.cnf --format td -o OUT",
]
PRINTERS = [
    *(
        f"{name} bicycle.cnf"
        for name in ["best", "count", "dot", "marginals", "models", "sample", "stats"]
    ),
    "batch bicycle.cnf --assume-file /dev/null --json",
    "compile bicycle.cnf -o -",
    "db movies --query 'Good(y)'",
    "entails bicycle.cnf --clause 1",
    "gen h0 --n 3",
    "infer greenhouse.bif",
    "serve bicycle.cnf",
    "solve bicycle.cnf -a dpll",
    "study lower-bound --n 2",
    "verify bicycle.cnf",
    "width bicycle.cnf",
]


@pytest.fixture
def out(tmp_path):
    """A file that must stay as it is, and alone in its folder."""
    path = tmp_path / "folder" / "out"
    path.parent.mkdir()
    path.write_text("old")
    yield path
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def words(command, out):
    return [str(out) if word == "OUT" else word for word in shlex.split(command)]


def limited(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


def print_to(tracekc, examples, command, stdout):
    argv = [tracekc.path, *shlex.split(command)]
    options = {"stdout": stdout, "stderr": subprocess.PIPE, "cwd": examples, "timeout": 120}
    return subprocess.run(argv, input='{"query": "count"}\n', text=True, check=False, **options)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def has_written_to(process, folder):
    """Whether some file that the process has open in `folder` has content."""
    for link in Path(f"/proc/{process.pid}/fd").iterdir():
        try:
            if link.readlink().parent == folder and link.stat().st_size > 0:
                return True
        except FileNotFoundError:
            continue
    return False


@pytest.mark.parametrize("command", WRITERS)
def test_a_write_that_fails_half_way_leaves_the_old_file(tracekc, examples, out, command):
    limit = limited(resource.RLIMIT_FSIZE, 10)
    done = tracekc(*words(command, out), status=2, cwd=examples, preexec_fn=limit)
    assert f"error: {out}: cannot write: File too large" in done.stderr


@pytest.mark.parametrize("command", WRITERS)
def test_a_full_disk_is_named(tracekc, examples, command):
    done = tracekc(*words(command, "/dev/full"), status=2, cwd=examples)
    assert "error: /dev/full: cannot write: No space left on device" in done.stderr


def test_split_and_merge_leave_no_partial_file(tracekc, examples, tmp_path, out):
    limit = limited(resource.RLIMIT_FSIZE, 10)
    split = ["split", examples / "bicycle.cnf", "--parts", 2, "-o"]
    assert "cannot write" in tracekc(*split, out.parent, status=2, preexec_fn=limit).stderr
    circuits = []
    for part in tracekc.json(*split, tmp_path / "parts")["files"]:
        circuits.append(Path(part).with_suffix(".kc"))
        tracekc("compile", part, "-o", circuits[-1])
    assert (
        "cannot write" in tracekc("merge", *circuits, "-o", out, status=2, preexec_fn=limit).stderr
    )


@pytest.mark.parametrize("command", PRINTERS)
def test_an_answer_that_is_lost_is_no_success(tracekc, examples, command):
    with Path("/dev/full").open("w") as full:
        done = print_to(tracekc, examples, command, full)
    assert done.returncode == 2
    assert "standard output: cannot write: No space left on device" in done.stderr

    reader, writer = os.pipe()
    os.close(reader)
    done = print_to(tracekc, examples, command, writer)
    os.close(writer)
    assert done.returncode == -signal.SIGPIPE


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_in_the_midst_of_writing_leaves_the_old_file(tracekc, tmp_path, out, number):
    # Weights for all the variables that a header declares are a gigabyte to write.
    (tmp_path / "in.cnf").write_text("p cnf 30000000 0\nw 1 0.5\n")
    argv = [tracekc.path, "convert", tmp_path / "in.cnf", "--format", "cnf", "-o", out]
    with subprocess.Popen(argv, stderr=subprocess.PIPE, text=True) as run:
        wait_until(lambda: has_written_to(run, out.parent))
        run.send_signal(number)
        assert ("error: terminated" in run.stderr.read()) == (number != signal.SIGKILL)
        assert run.wait() == -number


@pytest.mark.parametrize("command", [command for command in WRITERS if "." in command])
def test_a_signal_while_waiting_for_input_leaves_the_old_file(tracekc, tmp_path, out, command):
    name, _, *rest = words(command, out)
    os.mkfifo(tmp_path / "in")
    argv = [tracekc.path, name, tmp_path / "in", *rest]
    with subprocess.Popen(argv, stderr=subprocess.PIPE) as run, (tmp_path / "in").open("w"):
        run.terminate()
        assert run.stderr.read() == b"error: terminated\n"
        assert run.wait() == -signal.SIGTERM


def test_a_signal_that_the_caller_ignores_stays_ignored(tracekc, examples):
    argv = ["nohup", tracekc.path, "serve", examples / "bicycle.cnf"]
    with subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as run:
        for _ in range(2):
            run.stdin.write(b'{"query": "count"}\n')
            assert b'"count"' in run.stdout.readline()
            run.send_signal(signal.SIGHUP)
    assert run.returncode == 0


@pytest.mark.parametrize(
    "command",
    [
        "compile hard.cnf -o OUT",
        "compile hard.cnf --threads 2 -o OUT",
        "compile dense.uai -o OUT",
        "condition hard.cnf --assume 1 -o OUT",
        "convert wide.cnf --smooth -o OUT",
        "count wide.cnf",
        "dot hard.cnf -o OUT",
        "fbdd hard.cnf -o OUT",
        "gen h0 --n 2000 -o OUT",
        "infer dense.uai --engine tables --uai OUT",
        "solve hard.cnf -a dpll-cache -o OUT",
        "width wide.cnf --format td -o OUT",
    ],
)
def test_a_lack_of_memory_is_status_3(tracekc, tmp_path, out, command):
    draw = random.Random(1)
    clauses = (draw.sample(range(1, 301), 3) for _ in range(500))
    (tmp_path / "hard.cnf").write_text(
        "p cnf 300 500\n" + "".join(f"{a} -{b} {c} 0\n" for a, b, c in clauses)
    )
    (tmp_path / "wide.cnf").write_text("p cnf 10000000 1\n1 2 0\n")
    edges = list(itertools.combinations(range(23), 2))
    scopes = "".join(f"2 {a} {b}\n" for a, b in edges)
    tables = "".join(f"4 1 2 3 {draw.random()}\n" for _ in edges)
    (tmp_path / "dense.uai").write_text(f"MARKOV 23 {'2 ' * 23} {len(edges)}\n{scopes}{tables}")
    limit = limited(resource.RLIMIT_DATA, 6 << 20)
    done = tracekc(*words(command, out), status=3, cwd=tmp_path, preexec_fn=limit)
    assert "error: out of memory" in done.stderr


def test_notes_are_not_mixed_into_the_answer_when_standard_error_is_closed(tracekc, examples):
    args = ["compile", examples / "bicycle.cnf", "-o", "-"]
    assert tracekc(*args, preexec_fn=lambda: os.close(2)).stdout == tracekc(*args).stdout


def test_a_flipped_bit_in_a_kc_file_is_found(tracekc, examples, tmp_path, out):
    path = tmp_path / "in.kc"
    tracekc("compile", examples / "backup.cnf", "-o", path)
    whole = path.read_bytes()
    draw = random.Random(2)
    for at in [*range(40), *draw.sample(range(40, len(whole)), 40)]:
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 1 << draw.randrange(8)]) + whole[at + 1 :])
        check = draw.choice([[], ["--no-check"]])
        message = tracekc("convert", path, "-o", out, *check, status=2).stderr
        assert f"error: {path}:" in message
        assert at < 12 or "damaged" in message
