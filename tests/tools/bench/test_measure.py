"""Time and memory are the command's own, and limits stop all that it started."""

import sys
import threading
import time
from contextlib import suppress

import psutil
import pytest

from bench.measure import Limits, measure


@pytest.fixture
def run(tmp_path):
    def run(*argv, seconds=30, megabytes=1000, cancelled=None):
        limits = Limits(seconds, megabytes)
        return measure(argv, tmp_path, tmp_path, limits, cancelled or threading.Event())

    return run


def is_gone(pid):
    with suppress(psutil.NoSuchProcess):
        for _ in range(100):
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
            time.sleep(0.05)
        return False
    return True


def test_a_small_command_is_not_charged_with_the_racers_memory(run):
    ballast = b"x" * (100 << 20)
    assert run("true").megabytes < 10
    del ballast


def test_peak_memory_is_measured(run):
    assert 200 < run(sys.executable, "-c", "b'x' * (200 << 20)").megabytes < 260


def test_cpu_time_resolves_less_than_a_hundredth_of_a_second(run):
    assert 0 < min(run("true").cpu_seconds for _ in range(5)) < 0.01


def test_cpu_time_counts_children_and_not_sleep(run):
    spin = "import time\nwhile time.process_time() < 0.3: pass\ntime.sleep(0.5)"
    measurement = run("sh", "-c", '"$0" -c "$1"; true', sys.executable, spin)
    assert 0.29 < measurement.cpu_seconds < 0.6
    assert measurement.wall_seconds > 0.79


def test_a_timeout_also_stops_a_child_in_another_session(run):
    measurement = run("sh", "-c", "setsid sleep 60 & echo $!; wait", seconds=1)
    assert measurement.status == "timeout"
    assert measurement.wall_seconds < 10
    assert is_gone(int(measurement.stdout))


def test_a_stopped_command_is_still_accounted_for(run):
    measurement = run("sh", "-c", "while :; do :; done", seconds=1)
    assert measurement.status == "timeout"
    assert measurement.cpu_seconds > 0.01
    assert measurement.megabytes > 0


def test_nothing_outlives_a_command(run):
    measurement = run("sh", "-c", "sleep 60 & echo $!")
    assert measurement.status == "solved"
    assert is_gone(int(measurement.stdout))


@pytest.mark.parametrize("pause", [0, 60])
def test_passing_the_memory_limit_is_a_miss_however_briefly(run, pause):
    hog = f"import time; x = b'x' * (100 << 20); time.sleep({pause})"
    assert run(sys.executable, "-c", hog, megabytes=50).status == "memout"


def test_cancelling_stops_a_command_long_before_its_timeout(run):
    cancelled = threading.Event()
    cancelled.set()
    assert run("sleep", "60", cancelled=cancelled).wall_seconds < 10
