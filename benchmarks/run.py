"""Measure start-up, scaling and bound queries on each installed engine. Needs Linux.

    python benchmarks/run.py [startup] [facts] [rules] [bound] [lubm] [shiq] [hybrid]

Each figure is a median. The two sides of a ratio are run in turn, so that both see the same load.
"""

import contextlib
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from importlib.util import find_spec
from itertools import pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

from lubm import universities
from shiq import BASE, Problem, alcoholic_chain, alcoholic_fork, iocaste, iocaste_in_owl
from workloads import Workload, chain, employees, game, rings

import transrun
from transrun.backends.registry import BUILT_IN, get_backend

TRANSRUN = str(Path(sys.executable).with_name("transrun"))
STARTUP = Path(__file__).parents[1] / "examples" / "startup"
SHIQ_SIZES = (1000, 10_000, 100_000)
SHIQ_SECONDS = 120


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Job(NamedTuple):
    command: list[str]
    lines: int
    """How many lines it must print."""
    answers: frozenset[str] | None = None
    """The lines themselves, where they are known."""
    about: str = ""
    """Only the lines with this in them count."""


class OverLimitError(Exception):
    """Transrun stopped at one of its limits."""


def _peaks(pid: int) -> Iterator[tuple[int, int]]:
    """The peak kilobytes of a process and of its children."""
    with contextlib.suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()):
            yield pid, int(found[1])
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            yield from _peaks(int(child))


def _once(job: Job, watch_memory: bool) -> Cost:
    peaks: dict[int, int] = {}
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(job.command, stdout=output, stderr=subprocess.DEVNULL)
        while watch_memory and process.poll() is None:
            peaks.update(_peaks(process.pid))
            time.sleep(0.005)
        code = process.wait()
        seconds = time.perf_counter() - started
        output.seek(0)
        lines = [line for line in output.read().decode().splitlines() if job.about in line]
    if code == 4 and "--timeout" in job.command:
        raise OverLimitError(" ".join(job.command))
    if code or len(lines) != job.lines or lines == ["No"]:
        sys.exit(f"{' '.join(job.command)}: exit {code} and {len(lines)} lines, not {job.lines}")
    if job.answers is not None and job.answers != set(lines):
        sys.exit(f"{' '.join(job.command)}: {min(job.answers - set(lines))} is missing")
    return Cost(seconds, sum(peaks.values()) / 1024)


def compare(*jobs: Job, runs: int, watch_memory: bool = False) -> list[Cost]:
    rounds = [[_once(job, watch_memory) for job in jobs] for _ in range(runs)]
    return [
        Cost(*map(statistics.median, zip(*costs, strict=True)))
        for costs in zip(*rounds, strict=True)
    ]


def _job(folder: Path, name: str, workload: Workload, backend: str) -> Job:
    (folder / name).write_text(workload.text)
    command = [TRANSRUN, "--backend", backend, str(folder / name), "--ask", workload.query]
    return Job(command, workload.answers)


def _tenfold(
    folder: Path, backend: str, make: Callable[[int], Workload], size: int, ending: str = "psoa"
) -> str:
    jobs = (_job(folder, f"{n}.{ending}", make(n), backend) for n in (size, 10 * size))
    small, large = compare(*jobs, runs=3, watch_memory=True)
    times = f"{small.seconds:.2f} s to {large.seconds:.2f} s"
    return f"{large.seconds / small.seconds:.1f}x ({times}; {large.megabytes:.0f} MB)"


def startup(folder: Path, backend: str) -> Iterator[tuple[str, str]]:
    baseline = Job([sys.executable, "-c", "import click, jinja2, clingo"], 0)
    files = [str(STARTUP / "kb.psoa"), str(STARTUP / "query.psoa")]
    imports, query = compare(baseline, Job([TRANSRUN, "--backend", backend, *files], 1), runs=21)
    ratio = f"{query.seconds / imports.seconds:.2f}x ({query.seconds:.2f} s)"
    yield "startup example, against importing click, jinja2 and clingo", ratio


def facts(folder: Path, backend: str) -> Iterator[tuple[str, str]]:
    yield "10,000 to 100,000 frames", _tenfold(folder, backend, employees, 10_000)


def rules(folder: Path, backend: str) -> Iterator[tuple[str, str]]:
    for size, kind in ((200, "tuples"), (200, "slots"), (2000, "tuples")):
        figure = _tenfold(folder, backend, partial(chain, slots=kind == "slots"), size)
        yield f"chain({size:,}) to chain({10 * size:,}), {kind}", figure


def bound(folder: Path, backend: str) -> Iterator[tuple[str, str]]:
    for edges, size in ((10_000, 100), (100_000, 100), (100_000, 1000), (100_000, 10_000)):
        workload = rings(edges, size)
        seconds = []
        with transrun.loads(workload.text, backend=backend) as kb:
            kb.ask(workload.query)  # loads the facts
            for number in range(9):
                started = time.perf_counter()
                answers = kb.ask(f"reach(n{number * size} ?y)")
                seconds.append(time.perf_counter() - started)
                assert len(answers) == workload.answers
        label = f"bound query on an open graph of {edges:,} edges, reaching {size:,}"
        yield label, f"{1000 * statistics.median(seconds):.1f} ms"


MATERIALISE = """
import sys, reasonable
reasoner = reasonable.PyReasoner()
for name in sys.argv[1:]:
    reasoner.load_file(name)
print(len(reasoner.reason()))
"""


@cache
def _reasonable(*files: str) -> Cost:
    return _once(Job([sys.executable, "-c", MATERIALISE, *files], 1), watch_memory=True)


def lubm(folder: Path, backend: str) -> Iterator[tuple[str, str]]:
    """One run each, since the peer takes most of a minute."""
    suite = Path(os.environ.get("TRANSRUN_SUITES", ""), "lubm")
    if not (suite.is_dir() and find_spec("reasonable")):
        print("lubm needs TRANSRUN_SUITES and `pip install reasonable`", file=sys.stderr)
        return
    if not (data := folder / "lubm.nt").exists():
        data.write_text("".join(universities(1_000_000)))
    files = [str(suite / "univ-bench.ttl"), str(data)]
    queries = [str(suite / "queries" / f"q{number}.rq") for number in range(1, 15)]
    command = [TRANSRUN, "--backend", backend, "--format", "json", *files, *queries]
    if not (same_data := folder / "lubm.n3").exists():  # the peer goes by the extension
        same_data.symlink_to(data)
    ours = _once(Job(command, len(queries)), watch_memory=True)
    peer = _reasonable(files[0], str(same_data))
    label = "a million LUBM-shaped triples to 14 answers, against reasonable's closure"
    figure = f"{ours.seconds:.1f} s; {ours.megabytes:.0f} MB"
    ratio = f"{peer.seconds / ours.seconds:.1f}x faster ({figure})"
    yield f"{label} ({peer.seconds:.1f} s; {peer.megabytes:.0f} MB)", ratio


def _shiq_job(path: Path, problem: Problem, *options: str) -> Job:
    path.write_text(problem.text, encoding="utf-8")
    command = [TRANSRUN, *options, str(path), "--ask", problem.query]
    return Job(command, len(problem.answers), problem.answers)


def _finishes(job: Job) -> bool:
    try:
        _once(job, watch_memory=False)
    except OverLimitError:
        return False
    return True


def _growth(folder: Path, backend: str, make: Callable[[int], Problem]) -> str:
    """The ratio of each size to the one before, as far as the limits allow."""
    options = ("--backend", backend, "--timeout", str(SHIQ_SECONDS))
    jobs = (_shiq_job(folder / f"{n}.shiq", make(n), *options) for n in SHIQ_SIZES)
    costs = compare(*takewhile(_finishes, jobs), runs=3, watch_memory=True)
    ratios = [f"{large.seconds / small.seconds:.1f}x" for small, large in pairwise(costs)]
    ratios += [f"over a limit at {size:,}" for size in SHIQ_SIZES[len(costs) :][:1]]
    if not costs:
        return ratios[0]
    times = " to ".join(f"{cost.seconds:.2f} s" for cost in costs)
    return f"{', '.join(ratios)} ({times}; {costs[-1].megabytes:.0f} MB)"


@cache
def _hermit(classes: Path, ontology: Path) -> Cost:
    """One run, since it takes most of a minute. Owlready2's classes add -I, to list instances."""
    class_path = os.pathsep.join(map(str, (classes, classes / "HermiT.jar")))
    command = ["java", "-cp", class_path, "org.semanticweb.HermiT.cli.CommandLine"]
    answer = frozenset([f"Type( <{BASE}i> <{BASE}Ans> )"])
    return _once(Job([*command, "-I", ontology.as_uri()], 1, answer, "#Ans>"), watch_memory=False)


def shiq(folder: Path, backend: str) -> Iterator[tuple[str, str]]:
    families: dict[str, Callable[[int], Problem]] = {"Iocaste, retrieval": iocaste}
    for shape, make in (("fork", alcoholic_fork), ("chain", alcoholic_chain)):
        families[f"Alcoholic {shape}, one instance"] = partial(make, retrieve=False)
        families[f"Alcoholic {shape}, retrieval"] = partial(make, retrieve=True)
    sizes = " to ".join(f"{size:,}" for size in SHIQ_SIZES)
    for name, family in families.items():
        # These measure the compilation to Prolog, which clingo does not use.
        figure = "not run" if backend == "clingo" else _growth(folder, backend, family)
        yield f"{name}, {sizes}", figure

    owlready = find_spec("owlready2")
    if not (owlready and owlready.origin and shutil.which("java")):
        print("HermiT needs Java and `pip install owlready2`", file=sys.stderr)
        return
    size, ontology = SHIQ_SIZES[0], folder / "iocaste.ofn"
    job = _shiq_job(ontology, iocaste_in_owl(size), "--backend", backend, "--logic", "shiq")
    (ours,) = compare(job, runs=5)
    peer = _hermit(Path(owlready.origin).with_name("hermit"), ontology)
    label = f"Iocaste {size:,} from an OWL file, against HermiT ({peer.seconds:.1f} s)"
    yield label, f"{peer.seconds / ours.seconds:.0f}x faster ({ours.seconds:.2f} s)"


def hybrid(folder: Path, backend: str) -> Iterator[tuple[str, str]]:
    (folder / "geography.shiq").write_text("Finland SubClassOf Europe\n")
    label = "a hybrid game of 1,000 to 10,000 positions, with 100 to 1,000 constrained moves"
    yield label, _tenfold(folder, backend, game, 1000, "hd")


def main() -> None:
    known = {each.__name__: each for each in (startup, facts, rules, bound, lubm, shiq, hybrid)}
    if not known.keys() >= set(sys.argv[1:]):
        sys.exit(__doc__)
    backends = [name for name in BUILT_IN if get_backend(name).find()]
    for name in BUILT_IN.keys() - backends:
        print(f"{name} is not installed, and is left out", file=sys.stderr)
    print(f"| workload | {' | '.join(backends)} |\n|{' --- |' * (1 + len(backends))}")
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or known:
            for row in zip(*(known[name](Path(folder), each) for each in backends), strict=True):
                print(f"| {row[0][0]} | {' | '.join(figure for _, figure in row)} |", flush=True)


if __name__ == "__main__":
    main()
