"""SPARQL's property paths, a step at a time."""

from collections.abc import Iterator
from typing import Any

from rdflib import Graph, URIRef
from rdflib.paths import AlternativePath, InvPath, MulPath, NegatedPath, Path, SequencePath

from transrun.logic.diagnostics import InputError
from transrun.translators.rdf.nodes import identity

Pairs = Iterator[tuple[Any, Any]]


class Walk(Path):
    """In place of rdflib's own, which take an end such as 0 or "" for an unbound one."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def eval(self, graph: Graph, subj: Any = None, obj: Any = None) -> Pairs:
        return _pairs(graph, self._path, subj, obj)

    def n3(self, namespace_manager: Any = None) -> str:
        return self._path.n3(namespace_manager)


def excluded(path: NegatedPath) -> list[Any]:
    if not all(isinstance(each, URIRef) for each in path.args):  # rdflib's parser loses it
        raise InputError("^ is not supported inside !", hint="write !^p as ^(!p)")
    return list(path.args)


def _pairs(graph: Graph, path: Any, start: Any, end: Any) -> Pairs:
    if isinstance(path, InvPath):
        yield from ((s, o) for o, s in _pairs(graph, path.arg, end, start))
    elif isinstance(path, AlternativePath):
        for each in path.args:
            yield from _pairs(graph, each, start, end)
    elif isinstance(path, SequencePath):
        yield from _sequence(graph, path.args, start, end)
    elif isinstance(path, MulPath):
        yield from _repeated(graph, path, start, end)
    elif isinstance(path, NegatedPath):
        names = excluded(path)
        yield from ((s, o) for s, p, o in graph.triples((start, None, end)) if p not in names)
    else:
        yield from ((s, o) for s, _, o in graph.triples((start, path, end)))


def _sequence(graph: Graph, steps: list[Any], start: Any, end: Any) -> Pairs:
    if len(steps) == 1:
        yield from _pairs(graph, steps[0], start, end)
    elif start is None and end is not None:
        for middle, last in _pairs(graph, steps[-1], None, end):
            yield from ((first, last) for first, _ in _sequence(graph, steps[:-1], None, middle))
    else:
        for first, middle in _pairs(graph, steps[0], start, None):
            yield from ((first, last) for _, last in _sequence(graph, steps[1:], middle, end))


def _repeated(graph: Graph, path: MulPath, start: Any, end: Any) -> Pairs:
    """Each pair once."""
    if start is not None:
        reached = _reached(graph, path, path.path, start)
        if end is None:
            yield from ((start, node) for node in reached)
        elif identity(end) in map(identity, reached):
            yield start, end
    elif end is not None:
        yield from ((node, end) for node in _reached(graph, path, InvPath(path.path), end))
    else:
        if path.zero:
            starts = (node for s, _, o in graph.triples((None, None, None)) for node in (s, o))
        else:
            starts = (s for s, _ in _pairs(graph, path.path, None, None))
        for first in dict.fromkeys(starts):
            yield from ((first, node) for node in _reached(graph, path, path.path, first))


def _reached(graph: Graph, path: MulPath, step: Any, start: Any) -> Iterator[Any]:
    seen, waiting = set(), [start]
    if path.zero:
        seen.add(identity(start))
        yield start
    while waiting:
        for _, node in _pairs(graph, step, waiting.pop(), None):
            if (key := identity(node)) not in seen:
                seen.add(key)
                waiting += [node] * path.more
                yield node
