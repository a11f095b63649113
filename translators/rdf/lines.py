"""Find the line on which a triple is stated, for a proof."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from pyoxigraph import RdfFormat, parse

from transrun.translators.inputs import RdfInput
from transrun.translators.places import Places
from transrun.translators.proof import place_of
from transrun.translators.rdf.syntaxes import LineFeed
from transrun.translators.rdf.terms import TYPE, RawTriple, is_blank
from transrun.translators.rdf.triples import Triples

_PARSED_AGAIN = 4 * 2**20  # bytes; a longer file is searched
_STREAMED = {"turtle": "trig", "trig": "trig", "n3": "n3", "nt": "nq", "nq": "nq", "xml": "rdf"}


class _Lines:
    """Given a line at a time, the parser gives each as it ends."""

    def __init__(self, files: Sequence[RdfInput]) -> None:
        self._found: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
        self._others = Places([each for each in files if not self._parse(each)])

    def _parse(self, file: RdfInput) -> bool:
        if file.syntax not in _STREAMED or file.shares_blanks:
            return False
        base = file.name if "://" in file.name else Path(file.name).resolve().as_uri()
        try:
            with file.open() as stream:
                fed: Any = LineFeed(data := stream.read(_PARSED_AGAIN))
            if len(data) == _PARSED_AGAIN:
                return False
            for quad in parse(fed, RdfFormat.from_extension(_STREAMED[file.syntax]), base_iri=base):
                shape = _shape(str(quad.triple).split(" ", 2))
                self._found[shape].append(f"{file.name}:{fed.count}")
        except (SyntaxError, OSError, EOFError):  # it needed repairs, or has changed since
            return False
        return True

    def place(self, triple: RawTriple, graph: Triples) -> str | None:
        s, p, o = triple
        if not (found := self._found.get(shape := _shape(triple))):
            return place_of(self._others.of_triple(s, None if p == TYPE else p, o))
        if "" not in shape:
            return found[0]
        # Blank nodes have been renamed, but a property's triples are kept in their order.
        alike = [(a, b) for a, b in graph.pairs[p] if _shape((a, p, b)) == shape]
        return found[alike.index((s, o))] if len(alike) == len(found) else None


def _shape(triple: Sequence[str]) -> tuple[str, ...]:
    return tuple("" if is_blank(each) else each for each in triple)


_LINES: WeakKeyDictionary[Triples, _Lines] = WeakKeyDictionary()


def line_of(triple: RawTriple, graph: Triples) -> str | None:
    """As `FILE:LINE`."""
    if graph not in _LINES:
        _LINES[graph] = _Lines(graph.files)
    return _LINES[graph].place(triple, graph)
