"""However a run ends early, it says why and leaves the output file as it was."""

import contextlib
import os
import pty
import random
import resource
import signal
import subprocess

import pytest


def endless_formula():
    """Random 3-CNF with far too many models, and too little structure, to compile."""
    draw = random.Random(1)
    clauses = [
        " ".join(str(draw.choice((v, -v))) for v in draw.sample(range(1, 301), 3)) + " 0\n"
        for _ in range(700)
    ]
    return "p cnf 300 700\n" + "".join(clauses)


@pytest.fixture
def out(tmp_path):
    path = tmp_path / "out.nnf"
    path.write_text("old")
    yield path
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("limit", "message"),
    [(["--timeout", 0.3], "time limit"), (["--memory-limit", 12], "memory limit")],
)
def test_a_limit_stops_the_run(tracekc, out, limit, message):
    done = tracekc("compile", "-", "-o", out, *limit, stdin=endless_formula(), status=3)
    assert message in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize(
    ("number", "message"), [(signal.SIGINT, "interrupted"), (signal.SIGTERM, "terminated")]
)
def test_a_signal_stops_the_run(tracekc, out, number, message):
    argv = [tracekc.path, "compile", "-", "-o", out, "--timeout", "60"]
    with subprocess.Popen(argv, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        # The warning on the extra clause shows that the formula is read and the search begins.
        run.stdin.write(endless_formula() + "1 2 3 0\n")
        run.stdin.close()
        assert "warning" in run.stderr.readline()
        run.send_signal(number)
        assert message in run.stderr.read()
        assert run.wait() == -number


def test_a_file_that_cannot_grow_is_an_error(tracekc, examples, out):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    done = tracekc("compile", examples / "bicycle.cnf", "-o", out, status=2, preexec_fn=limit_files)
    assert "cannot write" in done.stderr


def test_progress_shows_on_a_terminal_only(tracekc, out):
    args = ["compile", "-", "-o", str(out), "--timeout", "2"]
    assert "decisions" not in tracekc(*args, stdin=endless_formula(), status=3).stderr

    screen, terminal = pty.openpty()
    argv = [tracekc.path, *args[:-1], "60"]
    with subprocess.Popen(argv, stdin=subprocess.PIPE, stderr=terminal, text=True) as run:
        os.close(terminal)
        run.stdin.write(endless_formula())
        run.stdin.close()
        shown = b""
        with contextlib.suppress(OSError):
            while b"decisions" not in shown:
                shown += os.read(screen, 4096)
        run.terminate()
    os.close(screen)
    assert b"decisions" in shown
