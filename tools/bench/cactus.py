"""The cactus plot: how many instances each entrant solves within a given time."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from bench.results import Result
from bench.standings import Standings

MARKERS = "osD^v<>PX"


def plot_cactus(standings: Standings, path: Path) -> None:
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()

    def curve(name: str, runs: list[Result], style: str, width: float) -> None:
        times = sorted(standings.seconds(run) for run in runs if run.solved)
        label = f"{name} ({len(times)})"
        axes.plot(range(1, len(times) + 1), times, style, label=label, lw=width, markersize=3)

    for index, name in enumerate(standings.entrants):
        width = 2.2 if name in standings.products else 1.0
        curve(name, standings.runs_of(name), f"-{MARKERS[index % len(MARKERS)]}", width)
    if len(standings.peers) > 1:
        best = (standings.fastest(instance, standings.peers) for instance in standings.by_instance)
        curve("best peer", [run for run in best if run], "k--", 1.0)

    axes.axhline(standings.results[0].timeout, color="grey", linestyle=":", linewidth=1)
    axes.set(xlabel="instances solved", ylabel=standings.clock.unit, yscale="log")
    axes.set_xlim(0, len(standings.by_instance) + 1)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    # Labels stay text, and the same results give the same bytes.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "cactus"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
