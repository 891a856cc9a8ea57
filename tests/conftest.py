"""Fixtures for tests that run the program as a user would."""

import json
import os
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


class Program:
    """Runs tracekc. Arguments may be strings, paths or numbers."""

    def __init__(self, path: Path):
        self.path = path

    def __call__(self, *args, stdin="", status=0, timeout=120, **options):
        """The completed process, after asserting its exit status (any, for `status=None`).

        Output is text, or bytes where `stdin` is bytes. `options` go to `subprocess.run`.
        """
        argv = [str(self.path), *map(str, args)]
        process = subprocess.run(
            argv,
            input=stdin,
            text=isinstance(stdin, str),
            capture_output=True,
            timeout=timeout,
            check=False,
            **options,
        )
        assert status is None or process.returncode == status, (
            f"{shlex.join(argv)} exited with {process.returncode}, not {status}:\n{process.stderr}"
        )
        return process

    def json(self, *args, **options):
        """The object that the command prints with --json."""
        return json.loads(self(*args, "--json", **options).stdout)


@pytest.fixture(scope="session")
def tracekc() -> Program:
    """The program at $TRACEKC, by default build/tracekc."""
    path = Path(os.environ.get("TRACEKC", ROOT / "build" / "tracekc")).resolve()
    if not path.is_file():
        pytest.fail(f"{path} does not exist; build it with tools/run, or set TRACEKC")
    return Program(path)


@pytest.fixture(scope="session")
def examples() -> Path:
    """The folder of example inputs."""
    return ROOT / "examples"
