"""Times batches of weights from Python and from C++, in turns and on one core.

Both sides get the same circuit and weights, and write into arrays that exist already. The C++ side
is the program bench-tape, which calls Tape::evaluate. The exit status is 1 if Python is more than
10% slower on any row.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import tracekc

BUILD = Path(__file__).resolve().parents[2] / "build"
LEAST_RATIO = 0.9


class Timing(NamedTuple):
    """Medians over the turns: of each side's seconds, and of the two's ratio in a turn."""

    cpp: float
    python: float
    rate: float


def race(
    cpp: subprocess.Popen[str], task: str, call: Callable[[], object], seconds: float
) -> tuple[Timing, float]:
    """Also gives the first count's log10 from C++."""
    assert cpp.stdin is not None
    assert cpp.stdout is not None
    turns: list[Timing] = []
    end = time.perf_counter() + seconds
    while len(turns) < 5 or time.perf_counter() < end:
        print(task, file=cpp.stdin, flush=True)
        theirs, log10 = map(float, cpp.stdout.readline().split())
        start = time.perf_counter()
        call()
        ours = time.perf_counter() - start
        turns.append(Timing(theirs, ours, theirs / ours))
    return Timing(*np.median(turns, axis=0)), log10


def measure(
    formula: Path, program: Path, sets: int, seconds: float
) -> Iterator[tuple[str, Timing]]:
    circuit = tracekc.compile(formula).with_weights(None)
    tape = circuit.tape()
    chances = np.random.default_rng(0).uniform(0.1, 0.9, (sets, len(tape.variables)))
    weights = np.stack([chances, 1 - chances], axis=-1)
    values, slopes = np.empty(sets), np.empty_like(weights)
    calls: dict[str, Callable[[], object]] = {
        "values": lambda: tape.values(weights, log=True, out=values),
        "gradients": lambda: tape.values_and_gradients(weights, log=True, out=(values, slopes)),
        "marginals": lambda: tape.marginals(weights, out=slopes),
    }
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "circuit.kc"), Path(folder, "weights.npy")
        circuit.save(files[0])
        np.save(files[1], weights)
        with subprocess.Popen(
            [program, *files], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        ) as cpp:
            for task, call in calls.items():
                timing, log10 = race(cpp, task, call, seconds)
                if not math.isclose(values[0], log10 * math.log(10), rel_tol=1e-9, abs_tol=1e-9):
                    sys.exit(f"{formula}: the two sides' counts differ")
                yield task, timing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", nargs="+", type=Path)
    parser.add_argument("--sets", type=int, default=1024, help="weight sets in a batch")
    parser.add_argument("--seconds", type=float, default=1, help="for each row of the table")
    parser.add_argument("--program", type=Path, default=BUILD / "bench-tape")
    options = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("| formula | task | C++, ms | Python, ms | rate, Python / C++ |\n|---|---|---|---|---|")
    ratios = []
    for formula in options.formulas:
        for task, timing in measure(formula, options.program, options.sets, options.seconds):
            ratios.append(timing.rate)
            cells = formula.stem, task, f"{timing.cpp * 1e3:.3g}", f"{timing.python * 1e3:.3g}"
            print(f"| {' | '.join(cells)} | {ratios[-1]:.2f} |", flush=True)
    return 0 if min(ratios) >= LEAST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
