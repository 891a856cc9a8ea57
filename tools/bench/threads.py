"""How much faster `compile` is on several threads, by the wall clock with the file written.

    python tools/bench/threads.py FORMULA... [--threads N] [--runs N] [--before PROGRAM]

Beside the speed-up it gives the machine's own limit: how much more work N one-thread runs get done
side by side than one does alone. Run it on an idle machine.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

PROGRAM = os.environ.get("TRACEKC", str(Path(__file__).resolve().parents[2] / "build/tracekc"))


def seconds(program: str, formula: Path, outputs: Sequence[Path], *options: str) -> float:
    """The mean time of as many compilations at once as there are outputs."""
    for output in outputs:
        output.unlink(missing_ok=True)
    start = time.perf_counter()
    runs = [
        subprocess.Popen([program, "compile", formula, "-o", output, "--quiet", *options])
        for output in outputs
    ]
    times = []
    for _ in runs:
        if os.wait()[1] != 0:
            raise SystemExit(f"{formula} did not compile")
        times.append(time.perf_counter() - start)
    return statistics.mean(times)


def edges(circuit: Path) -> int:
    with circuit.open() as file:
        return max(int(file.readline().split()[2]), 1)


def models(circuit: Path) -> str:
    argv = [PROGRAM, "count", str(circuit), "--json"]
    return str(json.loads(subprocess.check_output(argv))["count"])


def measure(formula: Path, options: argparse.Namespace, scratch: Path) -> dict[str, float]:
    """The kinds of run take turns, and each figure is the median of its runs."""
    threads = options.threads
    files = [scratch / f"{number}.nnf" for number in range(threads)]
    runs: defaultdict[str, list[float]] = defaultdict(list)
    for _ in range(options.runs):
        runs["copies"].append(seconds(PROGRAM, formula, files))
        if options.before:
            runs["before"].append(seconds(options.before, formula, files[:1]))
        runs["alone"].append(seconds(PROGRAM, formula, files[:1]))
        runs["together"].append(seconds(PROGRAM, formula, files[1:2], "--threads", str(threads)))
        runs["size"].append(edges(files[1]) / edges(files[0]))
        if models(files[0]) != models(files[1]):
            raise SystemExit(f"{formula}: the counts differ")
    median = {kind: statistics.median(values) for kind, values in runs.items()}
    row = {
        "one thread (s)": median["alone"],
        f"{threads} threads (s)": median["together"],
        "speed-up": median["alone"] / median["together"],
        "machine's limit": threads * median["alone"] / median["copies"],
        "size": median["size"],
    }
    if options.before:
        row["one thread ÷ before"] = median["alone"] / median["before"]
    return row


def print_row(name: str, cells: Sequence[str]) -> None:
    print("|", " | ".join([name, *cells]), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("formulas", nargs="+", type=Path)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--runs", type=int, default=3, help="of each kind; the median counts")
    parser.add_argument("--before", help="another build of the program, to compare one thread with")
    options = parser.parse_args()
    if options.threads < 2:
        parser.error("--threads: at least 2 are needed")
    if options.runs < 1:
        parser.error("--runs: at least 1 is needed")

    rows: list[dict[str, float]] = []
    with tempfile.TemporaryDirectory() as scratch:
        for formula in options.formulas:
            row = measure(formula, options, Path(scratch))
            if not rows:
                print_row("formula", list(row))
                print_row("---", ["--:"] * len(row))
            rows.append(row)
            print_row(formula.name.split(".cnf")[0], [f"{value:.2f}" for value in row.values()])
    means = [statistics.geometric_mean(row[column] for row in rows) for column in rows[0]]
    print_row("geometric mean", [f"{mean:.2f}" for mean in means])


if __name__ == "__main__":
    main()
