"""Compares the entrants of a race: who is best where, and by what ratios."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import geometric_mean

from bench.referee import same_count
from bench.results import Result, Role, Status

HARD_SECONDS = 2.0
SHORTEST_SECONDS = 1e-4  # keeps ratios finite


class Clock(StrEnum):
    CPU = "cpu"
    WALL = "wall"

    @property
    def unit(self) -> str:
        return "CPU seconds" if self is Clock.CPU else "wall-clock seconds"


@dataclass(frozen=True)
class Duel:
    """One entrant against the best of some rivals, on one instance."""

    own: Result
    fastest: Result
    time: float
    size: float | None  # against the smallest rival
    memory: float | None  # against the fastest rival


def mean_ratio(ratios: Iterable[float | None]) -> float | None:
    known = [ratio for ratio in ratios if ratio is not None]
    return geometric_mean(known) if known else None


class Standings:
    def __init__(self, results: Sequence[Result], clock: Clock = Clock.CPU):
        self.results = results
        self.clock = clock
        self.by_instance: dict[str, dict[str, Result]] = {}
        for result in sorted(results, key=lambda result: result.instance):
            self.by_instance.setdefault(result.instance, {})[result.entrant] = result
        self.products = self.names(Role.PRODUCT)
        self.peers = self.names(Role.PEER)
        self.entrants = self.products + self.peers

    def names(self, role: Role) -> list[str]:
        """In alphabetical order, but for tracekc with its defaults, which comes first."""
        names = {result.entrant for result in self.results if result.role is role}
        return sorted(names, key=lambda name: (name != "tracekc", name))

    def runs_of(self, name: str) -> list[Result]:
        return [result for result in self.results if result.entrant == name]

    def seconds(self, result: Result) -> float:
        """A miss counts as the timeout."""
        if not result.solved:
            return result.timeout
        measured = result.cpu_seconds if self.clock is Clock.CPU else result.wall_seconds
        return max(measured, SHORTEST_SECONDS)

    def fastest(self, instance: str, names: Sequence[str]) -> Result | None:
        runs = [run for name, run in self.by_instance[instance].items() if name in names]
        return min(runs, key=lambda run: (not run.solved, self.seconds(run)), default=None)

    def hard_instances(self) -> list[str]:
        return [
            instance
            for instance in self.by_instance
            if (best := self.fastest(instance, self.peers)) and self.seconds(best) >= HARD_SECONDS
        ]

    def duels(self, name: str, rivals: Sequence[str], instances: Iterable[str]) -> list[Duel]:
        """One for each of `instances` that `name` and some rival entered."""
        duels = []
        for instance in instances:
            runs = self.by_instance[instance]
            own, fastest = runs.get(name), self.fastest(instance, rivals)
            if not (own and fastest):
                continue
            size = memory = None
            if own.solved and fastest.solved:
                solved = [run for run in runs.values() if run.entrant in rivals and run.solved]
                sizes = [run.size for run in solved if run.size is not None]
                if own.size is not None and sizes:
                    size = max(own.size, 1) / max(min(sizes), 1)
                if own.megabytes and fastest.megabytes:
                    memory = own.megabytes / fastest.megabytes
            time = self.seconds(own) / self.seconds(fastest)
            duels.append(Duel(own, fastest, time, size, memory))
        return duels

    def disputed(self) -> list[Result]:
        """The answers on instances with no known count, where they differ from one another."""
        disputed = []
        for runs in self.by_instance.values():
            answers = [run for run in runs.values() if run.count and not run.expected]
            if any(not same_count(run.count, answers[0].count) for run in answers):
                disputed += answers
        return disputed

    def wrong(self) -> list[Result]:
        return [result for result in self.results if result.status is Status.WRONG]
