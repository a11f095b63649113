"""The parts and the accumulator that we add to rdflib's evaluator."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from rdflib import Variable
from rdflib.paths import Path
from rdflib.plugins.sparql import CUSTOM_EVALS
from rdflib.plugins.sparql.aggregates import Accumulator, Aggregator
from rdflib.plugins.sparql.evaluate import evalPart
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import FrozenBindings, QueryContext

from transrun.translators.rdf.aggregates import arguments, folded
from transrun.translators.rdf.expressions import Expressions
from transrun.translators.rdf.matching import EntailedStore, keep_time
from transrun.translators.rdf.values import by_value

_OURS = "transrun"

Row = dict[Any, Any]


def matches(store: EntailedStore, triples: Sequence[Any]) -> CompValue:
    """Of a basic graph pattern, less its paths."""
    own = store.conjunction(tuple(each for each in triples if not isinstance(each[1], Path)))
    return _part(lambda c: (FrozenBindings(c, row) for row in own.matches(dict(c.bindings))))


def table(part: CompValue) -> CompValue:
    """The part is evaluated once, with nothing bound, and its rows are indexed."""
    return _part(_Table(part).matching)


def without(hidden: Collection[Variable], part: CompValue) -> CompValue:
    """The part does not get these bindings, unless an EXISTS has substituted them."""

    def rows(context: QueryContext) -> Any:
        kept = [each for each in context.bindings.items() if each[0] not in hidden]
        return evalPart(QueryContext(context.graph, kept, context.initBindings), part)

    return _part(rows)


def spread(part: CompValue) -> CompValue:
    """Its rows, fit for a set. To rdflib, all those that have a value twice hash alike."""
    return _part(lambda context: (_Hashed(context, row) for row in evalPart(context, part)))


def fold(call: CompValue, expressions: Expressions) -> CompValue:
    """The aggregate, with the numbers, order and errors that expressions have."""
    return CompValue(_OURS, res=call.res, call=call, expressions=expressions)


def _part(rows: Callable[[QueryContext], Iterable[FrozenBindings]]) -> CompValue:
    return CompValue(_OURS, rows=rows)


def _evaluate(context: QueryContext, part: CompValue) -> Any:
    if part.name != _OURS:
        raise NotImplementedError  # which tells rdflib to go on as usual
    return part.rows(context)


class _Table:
    def __init__(self, part: CompValue) -> None:
        self._part = part
        self._rows: list[Row] | None = None
        self._always: set[Any] = set()
        self._index = cache(self._indexed)

    def matching(self, context: QueryContext) -> Iterator[FrozenBindings]:
        if self._rows is None:
            self._rows = [*map(dict, evalPart(QueryContext(context.graph, [], {}), self._part))]
            self._always = set.intersection(*map(set, self._rows or [{}]))
        given = dict(context.bindings)
        shared = tuple(var for var in given if var in self._always)
        for row in self._index(shared).get(tuple(map(given.get, shared)), ()):
            keep_time()
            if all(given.get(var, term) == term for var, term in row.items()):
                yield FrozenBindings(context, row | given)

    def _indexed(self, names: tuple[Any, ...]) -> dict[object, list[Row]]:
        index: dict[object, list[Row]] = {}
        for row in self._rows or ():
            index.setdefault(tuple(map(row.get, names)), []).append(row)
        return index


class _Hashed(FrozenBindings):
    def __hash__(self) -> int:
        return hash(frozenset(self.items()))


class _Fold(Accumulator):
    def __init__(self, aggregation: CompValue) -> None:
        super().__init__(aggregation)
        self._call, self._expressions = aggregation.call, aggregation.expressions
        self._rows: list[Any] = []
        self.update = lambda row, _: self._rows.append(row)

    def set_value(self, bindings: Any) -> None:
        values = arguments(self._call, self._expressions, self._rows)
        if values is not None and (found := folded(self._call, values, len(values))) is not None:
            bindings[self.var] = by_value(found)


CUSTOM_EVALS[_OURS] = _evaluate
Aggregator.accumulator_classes[_OURS] = _Fold
