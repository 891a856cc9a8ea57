"""Benchmarks of inference on Bayesian networks, in CPU seconds on one core.

    python tools/bench/networks.py batch FOLDER     rows of evidence, against pyAgrum
    python tools/bench/networks.py compile FOLDER   the direct search, against the CNF route

FOLDER holds NAME.bif or NAME.bif.xz from the Bayesian Network Repository. `batch` needs pyagrum.
"""

import argparse
import csv
import importlib
import json
import lzma
import os
import random
import resource
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

PROGRAM = os.environ.get("TRACEKC", str(Path(__file__).resolve().parents[2] / "build/tracekc"))
NETWORKS = ["alarm", "hepar2", "pathfinder", "pigs", "water", "munin2"]
LIMIT_REACHED = 3

Row = dict[str, str]


def run(output: Path, *arguments: object) -> float | None:
    """The CPU seconds of a whole run of the program, or None if it reached a limit."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with output.open("wb") as file:
        argv = [PROGRAM, *map(str, arguments), "--quiet"]
        process = subprocess.run(argv, stdout=file, stderr=subprocess.PIPE, check=False)
    if process.returncode == LIMIT_REACHED:
        return None
    if process.returncode != 0:
        raise SystemExit(process.stderr.decode())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def unpack(folder: Path, name: str, scratch: Path) -> Path:
    plain = folder / f"{name}.bif"
    if plain.exists():
        return plain
    (scratch / plain.name).write_bytes(lzma.decompress((folder / f"{name}.bif.xz").read_bytes()))
    return scratch / plain.name


def draw_rows(network: Any, count: int, vary: bool) -> list[Row]:
    """Samples of the network, so all are possible, cut down to a tenth of the variables."""
    chooser = random.Random(1)
    names = sorted(network.names())
    tables = []
    for node in network.topologicalOrder():
        table = network.cpt(node)
        tables.append((network.variable(node).name(), table.names[:0:-1], table.toarray()))
    rows: list[Row] = []
    observed: list[str] = []
    for _ in range(count):
        states: dict[str, int] = {}
        for name, parents, entries in tables:
            chances = entries[tuple(states[parent] for parent in parents)].tolist()
            states[name] = chooser.choices(range(len(chances)), chances)[0]
        if vary or not observed:
            observed = chooser.sample(names, max(1, len(names) // 10))
        rows.append({name: network.variable(name).label(states[name]) for name in observed})
    return rows


def time_pyagrum(
    gum: Any, network: Any, rows: list[Row], answers: Path, seconds: float
) -> tuple[float, int, float]:
    """The seconds taken, the rows done in them, and the largest difference from `answers`."""
    engine = gum.LazyPropagation(network)
    engine.setNumberOfThreads(1)
    spent, done, difference = 0.0, 0, 0.0
    with answers.open(newline="") as file:
        for row, ours in zip(rows, csv.DictReader(file), strict=True):
            start = time.process_time()
            # Changing only the states lets it keep its junction tree.
            if done > 0 and row.keys() == rows[done - 1].keys():
                engine.updateEvidence(row)
            else:
                engine.setEvidence(row)
            engine.makeInference()
            posteriors = [engine.posterior(node) for node in network.nodes()]
            spent += time.process_time() - start
            done += 1
            for posterior in posteriors if done <= 10 else []:
                variable = posterior.variable(0)
                for label, chance in zip(variable.labels(), posterior.tolist(), strict=True):
                    found = float(ours[f"{variable.name()}={label}"])
                    difference = max(difference, abs(chance - found))
            if spent > seconds:
                break
    return spent, done, difference


def race_batch(options: argparse.Namespace, scratch: Path) -> None:
    gum = importlib.import_module("pyagrum")
    gum.setNumberOfThreads(1)
    print("| network | tracekc s | pyAgrum s | rows it ran | ratio | largest difference |")
    print("|---|---|---|---|---|---|")
    ratios = []
    for name in options.networks:
        path = unpack(options.folder, name, scratch)
        network = gum.loadBN(str(path))
        rows = draw_rows(network, options.rows, options.vary)
        with (scratch / "rows.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, sorted({name for row in rows for name in row}))
            writer.writeheader()
            writer.writerows(rows)
        answers = scratch / "answers.csv"
        ours = run(answers, "infer", path, "--task", "mar", "--evidence-file", scratch / "rows.csv")
        if ours is None:
            raise SystemExit(f"{name}: out of memory")
        spent, done, difference = time_pyagrum(gum, network, rows, answers, options.seconds)
        theirs = spent * len(rows) / done
        ratios.append(theirs / ours)
        cells = f"{ours:.3f} | {theirs:.2f} | {done} | {ratios[-1]:.1f} | {difference:.0e}"
        print(f"| {name} | {cells} |", flush=True)
    print(f"\ngeometric mean: {statistics.geometric_mean(ratios):.1f}")


def race_compile(options: argparse.Namespace, scratch: Path) -> None:
    print("| network | direct s | direct edges | CNF s | CNF edges |")
    print("|---|---|---|---|---|")
    report = scratch / "report.json"
    for name in options.networks:
        path = unpack(options.folder, name, scratch)
        run(report, "convert", path, "-o", scratch / "net.cnf")
        cells = [name]
        for source in path, scratch / "net.cnf":
            limit = ["--timeout", options.seconds]
            spent = run(report, "compile", source, "-o", scratch / "net.kc", "--json", *limit)
            if spent is None:
                cells += [f"> {options.seconds:g}", ""]
            else:
                cells += [f"{spent:.2f}", f"{json.loads(report.read_text())['edges']:,}"]
        print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("race", choices=["batch", "compile"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--networks", nargs="+", default=NETWORKS, metavar="NAME")
    parser.add_argument("--rows", type=int, default=1000)
    parser.add_argument("--vary", action="store_true", help="observe other variables in each row")
    parser.add_argument(
        "--seconds",
        type=float,
        default=15,
        help="for a compilation, or for pyAgrum, whose time is then scaled up to all rows",
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (race_batch if options.race == "batch" else race_compile)(options, Path(scratch))


if __name__ == "__main__":
    main()
