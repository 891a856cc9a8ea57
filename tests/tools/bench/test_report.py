"""The report's figures, against ratios worked out from their definition."""

import pytest

from bench.report import render_report
from bench.results import Result, Role, Status
from bench.standings import Clock, Standings


def run(instance, entrant, seconds, size=None, megabytes=None, status=Status.SOLVED):
    role = Role.PRODUCT if entrant in ("tracekc", "ablated") else Role.PEER
    return Result(instance, "compile", entrant, role, status, 16.0, seconds, 1.0, megabytes, size)


RESULTS = [
    run("easy", "tracekc", 0.25, 100, 10),
    run("easy", "ablated", 0.5, 200, 10),
    run("easy", "quick", 1.0, 400, 40),
    run("easy", "small", 4.0, 50, 5),
    run("hard", "tracekc", 8.0, 800, 90),
    run("hard", "ablated", 0.1, 1, 1, Status.WRONG),
    run("hard", "quick", 0.1, status=Status.FAILED),
    run("hard", "small", 2.0, 100, 10),
]


def section(title, clock=Clock.CPU):
    report = render_report(Standings(RESULTS, clock), "cactus.svg")
    return report.split(f"# {title}")[1].split("\n#")[0].splitlines()


@pytest.mark.parametrize(
    "row",
    [
        # √(¼ · 4); √(2 · 8) against the smallest; √(¼ · 9) against the fastest.
        "| tracekc | best peer | 2 | 1 | 4 | 1.5 |",
        # √(¼ · 8/16), as the failure counts as the timeout; size and memory on `easy` alone.
        "| tracekc | quick | 2 | 0.354 | 0.25 | 0.25 |",
        # √(2 · 16/8), as a wrong answer is a miss, however fast.
        "| ablated | tracekc | 2 | 2 | 2 | 1 |",
    ],
)
def test_ratios_are_geometric_means(row):
    assert row in section("Ratios")


def test_the_hard_part_starts_at_two_seconds_of_the_fastest_peer():
    assert "| tracekc | best peer | 1 | 4 | 8 | 9 |" in section("The hard part")


def test_the_wall_clock_can_be_compared_instead():
    assert "| tracekc | small | 2 | 1 | 4 | 4.24 |" in section("Ratios", Clock.WALL)


def test_the_worst_instance_comes_first():
    assert [row for row in section("Worst instances") if row.startswith("|")][2:] == [
        "| hard | 8 | small | 2 | 4 | 8 | 9 |",
        "| easy | 0.25 | quick | 1 | 0.25 | 2 | 0.25 |",
    ]


def test_outcomes_are_tallied():
    assert "| ablated | 2 | 1 | 0 | 0 | 0 | 1 | 0 | 0 |" in section("Race")
    assert "| small | 2 | 2 | 0 | 0 | 0 | 0 | 0 | 1 |" in section("Race")
