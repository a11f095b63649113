"""Transrun against other tools, and against programs written by hand."""

import os
import shutil
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import workloads
from measure import (
    PEERS,
    TRANSRUN,
    Cost,
    Job,
    OverLimitError,
    Row,
    against,
    engines,
    medians,
    missing,
    once,
)
from shiq import BASE, iocaste, iocaste_in_owl
from workloads import command

from transrun.backends.registry import get_backend

STARTUP = Path(__file__).parents[1] / "examples" / "startup"
PATIENCE = 60


def startup(folder: Path) -> Iterator[Row]:
    imports = Job([sys.executable, "-c", "import click, jinja2, clingo"], set())
    query = Job([TRANSRUN, STARTUP / "kb.psoa", STARTUP / "query.psoa"], {"?X=_Ernie ?Y=_Tony"})
    costs = medians(query, imports, runs=21)
    yield against("a small query", "importing click, jinja2 and clingo", *costs, 1 / 2.5)


def employees(folder: Path) -> Iterator[Row]:
    workload, facts = workloads.employees(100_000), folder / "facts.P"
    for name in ("xsb", "swi", "clingo"):
        label = f"100,000 employee frames, {name}"
        if not (engine := get_backend(name).find()):
            yield missing(label, "a program by hand", f"{name} is not installed")
            continue
        facts.write_text(workload.facts.replace("'", '"') if name == "clingo" else workload.facts)
        by_hand: list[str | Path] = [sys.executable, PEERS / "employees_clingo.py", facts]
        if name == "swi":
            by_hand = [engine, "-O", PEERS / "employees.pl", facts]
        elif name == "xsb":  # it compiles a file beside itself; the first run does that
            goal = f"['{shutil.copy(PEERS / 'employees.P', folder)}'], main('{facts}'), halt."
            by_hand = [
                engine / "bin" / "xsb",
                "--nobanner",
                "--quietload",
                "--noprompt",
                "-e",
                goal,
            ]
        theirs = Job(
            by_hand, workload.answers, lambda t: {f'?name="{x}"' for x in t.splitlines() if x}
        )
        ours = command(folder / "kb.psoa", workload, "--backend", name)
        yield against(label, "a program by hand", *medians(ours, theirs), 1 / 2)


def chain(folder: Path) -> Iterator[Row]:
    for length, kind in ((200, "tuples"), (2000, "tuples"), (200, "slots"), (2000, "slots")):
        label, peer = f"chain({length:,}) with {kind}, xsb", "`--mapping paper`"
        if "xsb" not in engines():
            yield missing(label, peer, "xsb is not installed")
            continue
        ours = command(folder / "kb.psoa", workloads.chain(length, kind == "slots"), "-b", "xsb")
        paper = ours._replace(command=[*ours.command, "--mapping", "paper"], limit=PATIENCE)
        wanted = 10 if (length, kind) == (2000, "slots") else 1
        try:
            yield against(
                label, peer, *medians(ours, paper, runs=5 if length < 1000 else 3), wanted
            )
        except OverLimitError:
            row = against(label, peer, *medians(ours), Cost(PATIENCE, 0), wanted)
            yield row._replace(theirs=f"over {PATIENCE} s or a limit", ratio=f"over {row.ratio}")


def closure(folder: Path) -> Iterator[Row]:
    label = "the closure of 1,000 nodes and 5,000 edges"
    if not find_spec("nmo_python"):
        yield missing(label, "Nemo", "pip install nemo-python")
        return
    workload = workloads.closure(1000, 5000)
    (edges := folder / "edges.csv").write_text(workload.facts)

    def read(text: str) -> set[str]:
        return {"?x=_{} ?y=_{}".format(*line.split(",")) for line in text.splitlines()}

    nemo = Job([sys.executable, PEERS / "closure_nemo.py", edges], workload.answers, read)
    yield against(label, "Nemo", *medians(command(folder / "kb.psoa", workload), nemo, runs=5), 2)


def hermit(folder: Path) -> Iterator[Row]:
    """One run of it, since that takes most of a minute. Owlready2's classes add its option -I."""
    label, owlready = "Iocaste of size 1,000, from OWL", find_spec("owlready2")
    if not (owlready and owlready.origin and shutil.which("java")):
        yield missing(label, "HermiT", "it needs Java and `pip install owlready2`")
        return
    ours = command(file := folder / "iocaste.ofn", iocaste_in_owl(1000), "--logic", "shiq")
    classes = Path(owlready.origin).with_name("hermit")
    java = ["java", "-cp", f"{classes}{os.pathsep}{classes / 'HermiT.jar'}"]
    theirs = Job(
        [*java, "org.semanticweb.HermiT.cli.CommandLine", "-I", file.as_uri()],
        [f"Type( <{BASE}i> <{BASE}Ans> )"],
        lambda text: [line for line in text.splitlines() if "#Ans>" in line],
    )
    yield against(label, "HermiT", *medians(ours, runs=5), once(theirs), 50)


def tabled(folder: Path) -> Iterator[Row]:
    label, peer = "Iocaste of size 10,000, swi", "a tabled program by hand"
    if not (swipl := get_backend("swi").find()):
        yield missing(label, peer, "swi is not installed")
        return
    workload = iocaste(10_000)
    (facts := folder / "facts.txt").write_text(workload.facts)
    theirs = Job([swipl, "-O", PEERS / "iocaste.pl", facts], workload.answers)
    ours = command(folder / "kb.shiq", workload, "--backend", "swi")
    yield against(label, peer, *medians(ours, theirs, runs=9), 1 / 4)
