"""Which patterns an engine must match, for the executors to do the rest of a query."""

from collections.abc import Iterator
from typing import Any

from rdflib import BNode, Variable
from rdflib.paths import InvPath, MulPath, NegatedPath, Path, SequencePath
from rdflib.plugins.sparql.parserutils import CompValue

from transrun.logic.terms import Var
from transrun.translators.rdf.algebra import patterns_of, term_of
from transrun.translators.rdf.expressions import pattern_in
from transrun.translators.rdf.nodes import from_node
from transrun.translators.rdf.paths import excluded
from transrun.translators.rdf.patterns import Pattern, held_by

Patterns = tuple[Pattern, ...]

START, STEP, END = Var("?start"), Var("?step"), Var("?end")
EVERYTHING: Patterns = ((START, STEP, END),)


def parts_of(part: CompValue) -> Iterator[CompValue]:
    """The operator and all below it, those within EXISTS too."""
    yield part
    inner = [pattern_in(each) for each in exists_in(part.expr)]
    for each in (part.p, part.p1, part.p2, *inner):
        if isinstance(each, CompValue):
            yield from parts_of(each)


def exists_in(expression: Any) -> list[CompValue]:
    """The outermost."""
    if isinstance(expression, CompValue):
        if expression.name.endswith("EXISTS"):
            return [expression]
        expression = [*expression.values()]
    return [e for each in expression for e in exists_in(each)] if type(expression) is list else []


def needs(part: CompValue) -> Iterator[Patterns]:
    for each in parts_of(part):
        if each.name == "BGP":
            if own := patterns_of(each.triples):
                yield tuple(own)
            for _, path, _, has_start in walks(each):
                yield from edges_of(path)
                yield from () if has_start else starts_of(path)


def walks(pattern: CompValue) -> Iterator[tuple[str | Var, Any, str | Var, bool]]:
    """Its paths, each from an end that is known by then, if there is one."""
    known: set[str | Var] = {*held_by(patterns_of(pattern.triples))}
    for s, path, o in pattern.triples:
        if isinstance(path, Path):
            known.update(term_of(each) for each in (s, o) if not isinstance(each, Variable | BNode))
            start, end = term_of(s), term_of(o)
            if start not in known and end in known:
                yield end, InvPath(path), start, True
            else:
                yield start, path, end, start in known
            known.update((start, end))


def edges_of(path: Any) -> list[Patterns]:
    if isinstance(path, NegatedPath):
        excluded(path)
        return [EVERYTHING]
    if not isinstance(path, Path):
        return [((START, from_node(path), END),)]
    return [each for step in _steps(path) for each in edges_of(step)]


def starts_of(path: Any) -> list[Patterns]:
    """Any start of the path is at one end of these."""
    return [EVERYTHING] if _may_stay(path) else edges_of(path)


def _may_stay(path: Any) -> bool:
    if isinstance(path, NegatedPath) or not isinstance(path, Path):
        return False
    stays = [*map(_may_stay, _steps(path))]
    if isinstance(path, SequencePath):
        return all(stays)
    return any(stays) or (isinstance(path, MulPath) and path.zero)


def _steps(path: Any) -> list[Any]:
    if isinstance(path, InvPath | MulPath):
        return [path.arg if isinstance(path, InvPath) else path.path]
    return list(path.args)
