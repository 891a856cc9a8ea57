"""The report of a race, in Markdown."""

from collections import Counter
from collections.abc import Iterable, Sequence

from bench.results import Result, Status
from bench.standings import HARD_SECONDS, Standings, mean_ratio

WORST_SHOWN = 10


def render_report(standings: Standings, plot: str) -> str:
    first = standings.results[0]
    instances, hard = list(standings.by_instance), standings.hard_instances()
    sections = [
        f"# Race: {first.task}",
        f"{len(instances)} instances, {first.timeout:g} s each. Times are {standings.clock.unit}.",
        outcomes(standings),
        f"![Instances solved within a given time]({plot})",
    ]
    if len(standings.entrants) > 1:
        sections += [
            "## Ratios",
            "Geometric means of the entrant ÷ its rival: below 1 is better. A miss counts as the "
            "timeout; size and memory count where both solved. The best peer is the fastest on "
            "each instance for time and memory, and the smallest for size.",
            ratios(standings, instances),
        ]
    if hard:
        sections += [
            "## The hard part",
            f"The {len(hard)} instances where the fastest peer takes {HARD_SECONDS:g} s or more.",
            ratios(standings, hard),
        ]
    if standings.products and standings.peers:
        sections += [f"## Worst instances of {standings.products[0]}", worst(standings)]

    failed = [result for result in standings.results if result.status is Status.FAILED]
    if failed:
        sections += ["## Failures", faults(failed)]
    sections += ["## Wrong answers", faults(wrong) if (wrong := standings.wrong()) else "None."]
    if disputed := standings.disputed():
        sections += ["## Answers that disagree", faults(disputed)]
    return "\n\n".join(sections) + "\n"


def outcomes(standings: Standings) -> str:
    winners = (standings.fastest(name, standings.entrants) for name in standings.by_instance)
    wins = Counter(winner.entrant for winner in winners if winner and winner.solved)
    rows = []
    for name in standings.entrants:
        runs = standings.runs_of(name)
        statuses = Counter(run.status for run in runs)
        checked = sum(bool(run.solved and run.count and run.expected) for run in runs)
        rows.append([name, len(runs), *(statuses[s] for s in Status), checked, wins[name]])
    return table(["entrant", "entered", *Status, "match a known count", "fastest on"], rows)


def ratios(standings: Standings, instances: Sequence[str]) -> str:
    rows = []
    for name in standings.products:
        rivals = [("best peer", standings.peers), *((peer, [peer]) for peer in standings.peers)]
        if name != (default := standings.products[0]):
            rivals.insert(0, (default, [default]))
        for label, names in rivals:
            if duels := standings.duels(name, names, instances):
                time = mean_ratio(duel.time for duel in duels)
                size = mean_ratio(duel.size for duel in duels)
                memory = mean_ratio(duel.memory for duel in duels)
                rows.append([name, label, len(duels), time, size, memory])
    return table(["entrant", "rival", "instances", "time", "size", "memory"], rows)


def worst(standings: Standings) -> str:
    def time(run: Result) -> object:
        return standings.seconds(run) if run.solved else run.status

    duels = standings.duels(standings.products[0], standings.peers, standings.by_instance)
    duels.sort(key=lambda duel: -duel.time)
    rows = []
    for duel in duels[:WORST_SHOWN]:
        rival = duel.fastest.entrant if duel.fastest.solved else None
        times = [time(duel.own), rival, time(duel.fastest)]
        rows.append([duel.own.instance, *times, duel.time, duel.size, duel.memory])
    header = ["instance", "seconds", "fastest peer", "its seconds", "time", "size", "memory"]
    return table(header, rows)


def faults(results: Iterable[Result]) -> str:
    rows = [[r.instance, r.entrant, abridge(r.count), abridge(r.expected), r.note] for r in results]
    return table(["instance", "entrant", "count", "expected", "note"], rows)


def abridge(count: str) -> str:
    return count if len(count) <= 40 else f"{count[:12]}…{count[-12:]} ({len(count)} digits)"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(cell, line))} |" for line in lines)


def cell(value: object) -> str:
    if value is None or value == "":
        return "–"
    if isinstance(value, float):
        return f"{value:.3g}" if value < 100 else f"{value:.0f}"
    return str(value).replace("|", "\\|")
