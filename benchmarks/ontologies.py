"""LUBM-shaped data: against two materialisers, against materialising it ourselves, and stored."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from lubm import universities
from measure import PEERS, TRANSRUN, Job, Row, against, engines, medians, missing, once

import transrun

SUITE = Path(os.environ.get("TRANSRUN_SUITES", ""), "lubm").resolve()
ONTOLOGY = SUITE / "univ-bench.ttl"
QUERIES = [SUITE / "queries" / f"q{number}.rq" for number in range(1, 15)]
NO_SUITE = "TRANSRUN_SUITES must name a folder with lubm/"

Answers = list[Counter[tuple[str, ...]]]

_HOST = "http://www.Department0.University0.edu"
# The bound patterns of table 4 in Urbani and others' QueryPIE paper. The third is about our data.
_PATTERNS = (
    f"SELECT * {{ ?x ?y <{_HOST}/GraduateCourse0> }}",
    "SELECT * { ?x :subOrganizationOf <http://www.University0.edu> }",
    f"ASK {{ <{_HOST}/GraduateStudent24> :degreeFrom {{}} }}",
    f"SELECT * {{ ?x ?y <{_HOST}/AssistantProfessor0> }}",
    f"SELECT * {{ ?x :memberOf <{_HOST}> }}",
)


def data(folder: Path, triples: int) -> Path:
    if not (path := folder / f"lubm-{triples}.nt").exists():
        with path.open("w") as file:
            file.writelines(universities(triples))
    return path


def _read(text: str) -> Answers:
    results = map(json.loads, text.splitlines())
    return [Counter(tuple(each["bindings"].values()) for each in r["answers"]) for r in results]


def _answers_in(closure: Path) -> Answers:
    from pyoxigraph import RdfFormat, Store

    (store := Store()).bulk_load(path=closure, format=RdfFormat.N_TRIPLES, lenient=True)
    return [Counter(tuple(map(str, row)) for row in store.query(q.read_text())) for q in QUERIES]  # type: ignore[union-attr]


def queries(folder: Path, triples: int, expected: Answers, *options: str) -> Job:
    files = [ONTOLOGY, data(folder, triples), *QUERIES]
    return Job([TRANSRUN, *options, "--format", "json", *files], expected, _read)


def answers_of(backend: str, folder: Path, triples: int) -> Answers:
    command = queries(folder, triples, [], "--backend", backend, "--timeout", "900").command
    return _read(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


def _materialise(peer: str, folder: Path, triples: int, output: Path | str) -> Job:
    if not (alias := data(folder, triples).with_suffix(".n3")).exists():
        alias.symlink_to(data(folder, triples))  # reasonable goes by the extension
    return Job([sys.executable, PEERS / "materialise.py", peer, output, ONTOLOGY, alias], set())


@cache
def expected(peer: str, folder: Path, triples: int) -> Answers:
    """The 14 queries on the peer's closure, from a run of it that is not timed."""
    once(_materialise(peer, folder, triples, closure := folder / "closure.nt"))
    return _answers_in(closure)


def _rival(folder: Path, peer: str, triples: int, wanted: float, runs: int) -> Iterator[Row]:
    label = f"{triples:,} LUBM-shaped triples to 14 answers"
    if not (SUITE.is_dir() and find_spec(peer)):
        yield missing(label, peer, f"pip install {peer}" if SUITE.is_dir() else NO_SUITE)
        return
    answers = expected(peer, folder, triples)
    (theirs,) = medians(_materialise(peer, folder, triples, "-"), runs=runs)
    (ours,) = medians(queries(folder, triples, answers), runs=5)
    yield against(label, peer, ours, theirs, wanted)
    if peer == "reasonable":
        share = ours.megabytes / theirs.megabytes
        yield Row(f"{label}, memory", peer, "", "", f"{share:.2f}x", "0.5x", share <= 0.5)
        for name in (each for each in engines() if each != "duckdb"):
            cost = once(queries(folder, triples, answers, "--backend", name))
            yield against(f"{label}, {name}", peer, cost, theirs, None)


def reasonable(folder: Path) -> Iterator[Row]:
    return _rival(folder, "reasonable", 1_000_000, 10, runs=3)


def owlrl(folder: Path) -> Iterator[Row]:
    return _rival(folder, "owlrl", 100_000, 50, runs=1)


def materialisation(folder: Path) -> Iterator[Row]:
    """As table 3 of the QueryPIE paper: what must be done before the first query."""
    label, peer = "closing the schema of 1,000,000 LUBM-shaped triples", "`transrun materialize`"
    if not SUITE.is_dir():
        yield missing(label, peer, NO_SUITE)
        return
    files, output = [ONTOLOGY, data(folder, 1_000_000)], folder / "inferred.nt"
    schema = Job([TRANSRUN, *files, "--ask", "ASK { :Chair rdfs:subClassOf :Faculty }"], {"Yes"})
    whole = Job([TRANSRUN, "materialize", "--inferred-only", "-o", output, *files], set())
    row = against(label, peer, *medians(schema, whole), None)
    with output.open() as lines:
        yield row._replace(theirs=f"{row.theirs}; {sum(1 for _ in lines):,} new triples")


def store(folder: Path) -> Iterator[Row]:
    if not SUITE.is_dir():
        yield missing("a store", "", NO_SUITE)
        return
    stores = {triples: folder / f"{triples}.store" for triples in (2_000_000, 20_000_000)}
    for triples, path in stores.items():
        load = [TRANSRUN, "store", "load", path, ONTOLOGY, data(folder, triples)]
        cost = once(Job([*load, "--max-memory", "2G"], True, lambda text: " added " in text))
        data(folder, triples).unlink()
        ours = f"{cost}; {path.stat().st_size >> 20} MB on disk"
        yield Row(
            f"loading {triples:,} triples into a store",
            "",
            ours,
            "",
            "",
            "2G",
            cost.megabytes < 2048,
        )
    with transrun.load(stores[2_000_000]) as small, transrun.load(stores[20_000_000]) as large:
        asked = f"SELECT ?u {{ <{_HOST}/GraduateStudent24> :undergraduateDegreeFrom ?u }}"
        university = small.ask(asked)[0].bindings["u"]
        for number, pattern in enumerate(_PATTERNS, 1):
            query = pattern.replace("{}", university)
            rounds = [[_timed(kb, query) for kb in (large, small)] for _ in range(31)][1:]
            (ours_ms, theirs_ms) = (
                statistics.median(ms for ms, _ in each) for each in zip(*rounds, strict=True)
            )
            if len({text for each in rounds for _, text in each} - {"No"}) != 1:
                sys.exit(f"{query}: the stores differ, or have no answer")
            ratio, label = (
                ours_ms / theirs_ms,
                f"QueryPIE's pattern {number} on the larger store, warm",
            )
            figures = f"{ours_ms:.0f} ms", f"{theirs_ms:.0f} ms", f"{ratio:.1f}x the time"
            yield Row(
                label, "the smaller store", *figures, "2x, 100 ms", ratio <= 2 and ours_ms < 100
            )


def _timed(kb: transrun.KnowledgeBase, query: str) -> tuple[float, str]:
    started = time.perf_counter()
    result = kb.ask(query)
    return 1000 * (time.perf_counter() - started), str(result)
