"""Runs one command under limits, and measures its time and memory.

A child of Python starts with Python's own peak memory on its account, so the command runs under
GNU time, which is small. That prints times in hundredths of a second only; they come from wait4
instead, less what GNU time itself used.
"""

import os
import shutil
import signal
import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from bench.errors import UsageError
from bench.results import Status

POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Limits:
    seconds: float  # by the wall clock
    megabytes: float  # resident, since some programs reserve far more than they touch


@dataclass(frozen=True)
class Measurement:
    status: Status
    exit_status: int
    cpu_seconds: float
    wall_seconds: float
    megabytes: float | None  # unknown if GNU time itself was killed
    stdout: str
    stderr: str

    def complaint(self) -> str:
        """The exit status and the last thing that the command said."""
        said = (self.stderr.strip() or self.stdout.strip()).splitlines()
        return ": ".join([f"exit status {self.exit_status}", *said[-1:]])[:200]


class Watchdog(threading.Thread):
    """Kills the descendants of GNU time once they pass a limit, or the race is cancelled.

    GNU time itself is spared, so that it still accounts for what they used.
    """

    def __init__(self, pid: int, limits: Limits, cancelled: threading.Event):
        super().__init__()
        self.process = psutil.Process(pid)
        self.limits = limits
        self.cancelled = cancelled
        self.finished = threading.Event()
        self.verdict: Status | None = None

    def run(self) -> None:
        deadline = time.monotonic() + self.limits.seconds
        while not self.verdict:
            if self.finished.wait(min(POLL_SECONDS, deadline - time.monotonic())):
                return
            if self.cancelled.is_set() or time.monotonic() >= deadline:
                self.verdict = Status.TIMEOUT
            elif resident_megabytes(self.process.children(recursive=True)) > self.limits.megabytes:
                self.verdict = Status.MEMOUT
        while not self.finished.is_set():
            # One by one, because a descendant may have left the process group.
            for descendant in self.process.children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    descendant.kill()
            self.finished.wait(POLL_SECONDS)


def resident_megabytes(processes: Sequence[psutil.Process]) -> float:
    total = 0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / 2**20


def own_cpu_seconds(pid: int) -> float:
    """The CPU time of a process without its children's; 0 where the kernel does not tell."""
    try:
        return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9
    except OSError:
        return 0.0


def measure(
    argv: Sequence[str], folder: Path, scratch: Path, limits: Limits, cancelled: threading.Event
) -> Measurement:
    """Runs `argv` in `folder`, and keeps its output in `scratch`."""
    gnu_time = shutil.which("time")
    if not gnu_time:
        raise UsageError("GNU time is needed to measure memory; install the package `time`")
    stdout, stderr, peak = scratch / "stdout", scratch / "stderr", scratch / "peak"
    with stdout.open("wb") as out, stderr.open("wb") as err:
        start = time.perf_counter()
        process = subprocess.Popen(
            [gnu_time, "--quiet", "--format=%M", f"--output={peak}", "--", *argv],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=err,
            start_new_session=True,
        )
    watchdog = Watchdog(process.pid, limits, cancelled)
    watchdog.start()

    # Until it is reaped, the process keeps its id and its entry in /proc.
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
    wall_seconds = time.perf_counter() - start
    watchdog.finished.set()
    watchdog.join()
    os.killpg(process.pid, signal.SIGKILL)  # what it left behind would slow the next entrant
    overhead = own_cpu_seconds(process.pid)
    _, wait_status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(wait_status)

    megabytes = None if process.returncode < 0 else int(peak.read_text()) / 1024
    if watchdog.verdict:
        status = watchdog.verdict
    elif megabytes and megabytes > limits.megabytes:
        status = Status.MEMOUT
    else:
        status = Status.SOLVED if process.returncode == 0 else Status.FAILED
    return Measurement(
        status=status,
        exit_status=process.returncode,
        cpu_seconds=max(usage.ru_utime + usage.ru_stime - overhead, 0.0),
        wall_seconds=wall_seconds,
        megabytes=megabytes,
        stdout=stdout.read_text(errors="replace"),
        stderr=stderr.read_text(errors="replace"),
    )
