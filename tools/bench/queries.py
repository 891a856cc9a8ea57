"""Times queries on compiled formulas, on one core, beside the peers that are at hand.

Run it with a Python that has numpy; ddnnife and klaycircuits (with jax) are raced if it has them.
Every peer's answers are compared with tracekc's.
"""

import argparse
import importlib.util
import json
import lzma
import math
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

BUILD = Path(__file__).resolve().parents[2] / "build"
WEIGHT_SETS, QUERIES, ASSUMED = 256, 50, 3
KLAY_SETS = 32

# A heading, and the two times whose ratio it shows.
RATIOS = [
    ("scalar pass / tape", "scalar", "tape"),
    ("KLay / tape", "klay", "tape"),
    ("d4 / assumptions", "d4", "assume"),
    ("ddnnife / assumptions", "ddnnife", "assume"),
    ("marginals / count, floats", "float_marginals", "float_count"),
    ("marginals / count, exact", "exact_marginals", "exact_count"),
    ("marginals / count, tape", "tape_marginals", "tape"),
    ("marginals / count, commands", "marginals_command", "count_command"),
]


@dataclass
class Instance:
    """A formula with its circuit, and the questions that everyone is asked."""

    folder: Path
    variables: int
    queries: list[list[int]]
    chances: Any

    @property
    def nnf(self) -> Path:
        return self.folder / "circuit.nnf"


def run(*argv: object) -> str:
    return subprocess.run(
        list(map(str, argv)), check=True, text=True, stdout=subprocess.PIPE
    ).stdout


def prepare(formula: Path, folder: Path, tracekc: Path) -> Instance:
    text = (
        lzma.decompress(formula.read_bytes()) if formula.suffix == ".xz" else formula.read_bytes()
    )
    clauses = [line for line in text.splitlines() if not line.startswith((b"c", b"w"))]
    (folder / "clauses.cnf").write_bytes(b"\n".join(clauses) + b"\n")
    circuit = folder / "circuit.kc"
    run(tracekc, "compile", formula, "--no-project", "-q", "-o", circuit)
    run(tracekc, "convert", circuit, "--format", "d4", "-q", "-o", folder / "circuit.nnf")

    # Literals of one model go together, so no count is 0 and none can be answered by a shortcut.
    samples = run(tracekc, "sample", circuit, "--unweighted", "-n", QUERIES, "--json")
    models = json.loads(samples)["models"]
    generator = random.Random(1)
    queries = [generator.sample(model, ASSUMED) for model in models]
    (folder / "queries.txt").write_text("".join(" ".join(map(str, q)) + "\n" for q in queries))
    chances = np.random.default_rng(1).uniform(0.01, 0.99, (WEIGHT_SETS, len(models[0])))
    np.save(folder / "sets.npy", np.stack([chances, 1 - chances], axis=2))
    return Instance(folder, len(models[0]), queries, chances)


def best_seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(2))


def command_seconds(*argv: object) -> float:
    def once() -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        run(*argv)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    return min(once() for _ in range(5))


def require_equal(peer: str, agree: bool) -> None:
    if not agree:
        sys.exit(f"error: {peer} and tracekc give different answers")


def time_d4(d4: Path, instance: Instance, counts: list[int]) -> float:
    """d4 answers from its own circuit, and the time to compile that is left out."""
    argv = [str(d4), "-dDNNF", "-query", str(instance.folder / "clauses.cnf")]
    with subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as peer:
        requests, replies = peer.stdin, peer.stdout
        assert requests
        assert replies

        def ask(query: list[int]) -> int:
            print("m", *query, 0, file=requests, flush=True)
            return int(next(line for line in replies if line.startswith("s ")).split()[1])

        def seconds() -> float:
            return int(Path(f"/proc/{peer.pid}/schedstat").read_text().split()[0]) / 1e9

        ask(instance.queries[0])
        start = seconds()
        require_equal("d4", [ask(query) for query in instance.queries] == counts)
        spent = seconds() - start
        peer.kill()
    return spent / len(counts)


def time_ddnnife(instance: Instance, counts: list[int]) -> float:
    """On tracekc's circuit, less the cost of calling it from Python."""
    ddnnife = importlib.import_module("ddnnife")

    def seconds(nnf: Path, variables: int, queries: list[list[int]]) -> tuple[float, list[int]]:
        reasoner = ddnnife.Ddnnf.from_file(str(nnf), variables).as_mut()
        answers = [int(reasoner.count(query)) for query in queries]
        return best_seconds(lambda: [reasoner.count(query) for query in queries]), answers

    spent, answers = seconds(instance.nnf, instance.variables, instance.queries)
    require_equal("ddnnife", answers == counts)
    trivial = instance.folder / "trivial.nnf"
    trivial.write_text("o 1 0\nt 2 0\n1 2 1 2 3 0\n")
    return (spent - seconds(trivial, 3, [[1, 2, 3]] * len(counts))[0]) / len(counts)


def time_klay(instance: Instance, log10: list[float]) -> float:
    """On tracekc's circuit, compiled by jax, in doubles and without logarithms."""
    jax, klay = importlib.import_module("jax"), importlib.import_module("klay")
    jax.config.update("jax_enable_x64", True)
    circuit = klay.Circuit()
    circuit.add_d4_from_file(str(instance.nnf))
    evaluate = jax.jit(jax.vmap(circuit.to_jax_function("real")))
    chances = jax.numpy.asarray(instance.chances[:KLAY_SETS])
    for count, expected in zip(np.ravel(evaluate(chances)), log10, strict=False):
        # Plain doubles underflow where tracekc does not.
        require_equal("KLay", expected < -280 or abs(math.log10(count) - expected) < 1e-9)
    return best_seconds(lambda: evaluate(chances).block_until_ready()) / KLAY_SETS


def measure(formula: Path, options: argparse.Namespace) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        instance = prepare(formula, Path(scratch), options.build / "tracekc")
        files = [instance.folder / name for name in ("circuit.kc", "sets.npy", "queries.txt")]
        figures: dict[str, Any] = json.loads(run(options.build / "bench-queries", *files))
        for name in ("count", "marginals"):
            figures[f"{name}_command"] = command_seconds(options.build / "tracekc", name, files[0])
        counts = [int(count) for count in figures["counts"]]
        if options.d4:
            figures["d4"] = time_d4(options.d4, instance, counts)
        if importlib.util.find_spec("ddnnife"):
            figures["ddnnife"] = time_ddnnife(instance, counts)
        if importlib.util.find_spec("klay") and not options.no_klay:
            figures["klay"] = time_klay(instance, figures["log10"])
    return figures


def report(results: dict[str, dict[str, Any]]) -> None:
    def row(heading: str, values: list[float]) -> None:
        cells = [f"{value:.3g}" for value in (*values, statistics.geometric_mean(values))]
        print("|", " | ".join([heading, *cells]), "|")

    print("|", " | ".join(["", *results, "geometric mean"]), "|")
    print("|---" * (len(results) + 2) + "|")
    figures = list(results.values())
    row("size, thousands", [one["size"] / 1e3 for one in figures])
    row("planning the tape, ms", [one["plan"] * 1e3 for one in figures])
    row("tape, ns an operand and set", [one["tape"] / one["size"] * 1e9 for one in figures])
    row("count under assumptions, µs", [one["assume"] * 1e6 for one in figures])
    for heading, above, below in RATIOS:
        if above in figures[0]:
            row(heading, [one[above] / one[below] for one in figures])
        else:
            print(f"| {heading} | not run |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", type=Path, nargs="+", metavar="CNF")
    parser.add_argument("--d4", type=Path, help="the program of crillab/d4")
    parser.add_argument("--no-klay", action="store_true", help="skip KLay, which is slow to set up")
    parser.add_argument("--build", type=Path, default=BUILD, help="holds tracekc and bench-queries")
    options = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    report({path.name.split(".cnf")[0]: measure(path, options) for path in options.formulas})


if __name__ == "__main__":
    main()
