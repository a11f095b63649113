"""Time whole processes, and check what they print. Needs Linux."""

import contextlib
import os
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from transrun.backends.registry import BUILT_IN, get_backend

TRANSRUN = str(Path(sys.executable).with_name("transrun"))
PEERS = Path(__file__).with_name("peers")


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


class Job(NamedTuple):
    command: Sequence[str | Path]
    expected: object
    """What `read` must make of its output."""
    read: Callable[[str], object] = lambda text: set(text.splitlines())
    limit: float | None = None


class Row(NamedTuple):
    workload: str
    against: str
    ours: str
    theirs: str = ""
    ratio: str = ""
    target: str = ""
    is_met: bool | None = None
    speed: float | None = None
    """For the chart: how many times faster Transrun is."""


class OverLimitError(Exception):
    """A job did not end within its limit, or Transrun stopped at one of its own."""


def engines() -> list[str]:
    return [name for name in BUILT_IN if get_backend(name).find()]


def _peaks(pid: int) -> Iterator[tuple[int, int]]:
    """The peak kilobytes of a process and of its children."""
    with contextlib.suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()):
            yield pid, int(found[1])
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            yield from _peaks(int(child))


def once(job: Job) -> Cost:
    """Its memory is the most that the peaks of its processes came to, at any one time."""
    done, largest = threading.Event(), [0]

    def watch() -> None:
        while not done.wait(0.02):
            largest.append(sum(size for _, size in _peaks(process.pid)))
            if job.limit and time.perf_counter() - started > job.limit:
                process.kill()

    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(job.command, stdout=output, stderr=errors)
        threading.Thread(target=watch, daemon=True).start()
        code = process.wait()
        seconds = time.perf_counter() - started
        done.set()
        text, complaint = (os.pread(f.fileno(), 2**31 - 1, 0).decode() for f in (output, errors))
    command = " ".join(map(str, job.command))
    if job.limit and (code == 4 or seconds > job.limit):
        raise OverLimitError(command)
    if code or job.read(text) != job.expected:
        sys.exit(f"{command}: {f'exit {code}' if code else 'wrong answers'}\n{complaint[-999:]}")
    return Cost(seconds, max(largest) / 1024)


def medians(*jobs: Job, runs: int = 3) -> list[Cost]:
    """The jobs are run in turn, so that all see the same load."""
    rounds = [[once(job) for job in jobs] for _ in range(runs)]
    return [
        Cost(*map(statistics.median, zip(*costs, strict=True)))
        for costs in zip(*rounds, strict=True)
    ]


def against(workload: str, peer: str, ours: Cost, theirs: Cost, wanted: float | None) -> Row:
    """`wanted` is how many times faster ours should be; below 1, it may be slower."""
    speed = theirs.seconds / ours.seconds
    target = "" if wanted is None else _times(wanted).replace(".0x", "x")
    is_met = None if wanted is None else speed >= wanted
    return Row(workload, peer, str(ours), str(theirs), _times(speed), target, is_met, speed)


def _times(speed: float) -> str:
    return f"{speed:.1f}x faster" if speed >= 1 else f"{1 / speed:.1f}x the time"


def missing(workload: str, peer: str, how: str) -> Row:
    return Row(workload, peer, "", f"not run: {how}")
