"""Runs every entrant on every instance."""

import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from bench.entrants import Entrant
from bench.formula import read_formula
from bench.instances import Instance
from bench.referee import Referee
from bench.results import Result, ResultWriter


def race(
    entrants: Sequence[Entrant],
    instances: Sequence[Instance],
    referee: Referee,
    jobs: int,
    writer: ResultWriter,
) -> None:
    """Takes one instance at a time, so that a change in the machine's load meets all entrants."""
    # All are read first: a bad file ends the race at once, and no parsing competes with a run.
    formulas = [read_formula(instance.path) for instance in instances]
    pool = ThreadPoolExecutor(jobs)
    try:
        runs = []
        for turn, (instance, formula) in enumerate(zip(instances, formulas, strict=True)):
            field = [entrant for entrant in entrants if entrant.projects or formula.shown is None]
            first = turn % len(field)  # nobody always runs after, or beside, the same rival
            for entrant in field[first:] + field[:first]:
                runs.append(pool.submit(referee.run, entrant, instance, formula))
        for done, run in enumerate(as_completed(runs), start=1):
            writer.write(run.result())
            print(f"[{done}/{len(runs)}] {describe(run.result())}", file=sys.stderr)
    finally:
        referee.cancelled.set()
        pool.shutdown(cancel_futures=True)


def describe(result: Result) -> str:
    outcome = f"{result.cpu_seconds:.3f} s" if result.solved else f"{result.status} {result.note}"
    return f"{result.instance} {result.entrant}: {outcome.rstrip()}"
