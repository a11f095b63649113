"""SPARQL's operators on rows: joins, filters, groups and order.

A part is given the values that are known outside it, but only to narrow its search. Its rows hold
just its own variables, so no filter, MINUS or OPTIONAL sees a variable that is not in its scope.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from rdflib import Variable
from rdflib.plugins.sparql.evaluate import evalPart
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import FrozenBindings, QueryContext

from transrun.logic.deadline import check_deadline
from transrun.translators.rdf.aggregates import aliases, arguments, folded, group_keys, target
from transrun.translators.rdf.expressions import Expressions, Row
from transrun.translators.rdf.nodes import identity
from transrun.translators.rdf.operands import order

OPERATORS = ("Join", "LeftJoin", "Union", "Minus", "Filter", "Extend", "OrderBy", "AggregateJoin")


def in_scope(part: Any) -> set[str]:
    """What `SELECT *` shows: not the variables of a filter, or of the right side of MINUS."""
    if not isinstance(part, CompValue):
        return set()
    if part.name == "BGP":
        return {str(term) for triple in part.triples for term in triple if type(term) is Variable}
    if part.name in ("Project", "values"):
        return {*map(str, part.PV or (var for row in part.res or () for var in row))}
    below = (part.p, part.p1) if part.name == "Minus" else (part.p, part.p1, part.p2)
    own = {str(part.var)} if part.name == "Extend" else set()
    return own.union(*map(in_scope, below))


def solutions(context: QueryContext, part: CompValue) -> Iterator[FrozenBindings]:
    """Of one of `OPERATORS` that stands at the top of a query or a subquery."""
    return (FrozenBindings(context, row) for row in _Solver(context).rows(part, {}, {}))


class _Table:
    """The rows of VALUES or a subquery, indexed by the variables that all of them bind."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._rows = [dict(row) for row in rows]
        self._bound = set.intersection(*map(set, self._rows)) if self._rows else set()
        self._indexes: dict[tuple[Any, ...], dict[object, list[Row]]] = {}

    def matching(self, given: Row) -> Iterator[Row]:
        shared = tuple(var for var in given if var in self._bound)
        if shared not in self._indexes:
            index = self._indexes[shared] = {}
            for row in self._rows:
                index.setdefault(tuple(identity(row[var]) for var in shared), []).append(row)
        found = self._indexes[shared].get(tuple(identity(given[var]) for var in shared), ())
        return (row for row in found if _agree(row, given))


class _Solver:
    def __init__(self, context: QueryContext) -> None:
        self._context = context
        self._expressions = Expressions(context, self._exists)
        self._tables: dict[int, _Table] = {}

    def _exists(self, part: CompValue, row: Row) -> bool:
        return any(True for _ in self.rows(part, row, row))

    def rows(self, part: CompValue, given: Row, outer: Row) -> Iterator[Row]:
        """Those that agree with `given`. Within EXISTS, expressions see the `outer` row too."""
        check_deadline()
        expressions = self._expressions
        match part.name:
            case "BGP":
                yield from self._matches(part, given)
            case "ToMultiSet":
                if id(part) not in self._tables:
                    self._tables[id(part)] = _Table(evalPart(self._context, part))
                yield from self._tables[id(part)].matching(given)
            case "Join":
                for left in self.rows(part.p1, given, outer):
                    for right in self.rows(part.p2, {**given, **left}, outer):
                        yield {**right, **left}
            case "LeftJoin":
                for left in self.rows(part.p1, given, outer):
                    both = ({**r, **left} for r in self.rows(part.p2, {**outer, **left}, outer))
                    kept = [row for row in both if expressions.holds(part.expr, {**outer, **row})]
                    yield from (row for row in kept or [dict(left)] if _agree(row, given))
            case "Union":
                yield from chain(self.rows(part.p1, given, outer), self.rows(part.p2, given, outer))
            case "Minus":
                scope = set(map(Variable, in_scope(part.p2)))
                for left in self.rows(part.p1, given, outer):
                    shared = scope.intersection(left)
                    others = self.rows(part.p2, {**outer, **left}, outer) if shared else ()
                    if all(map(shared.isdisjoint, others)):
                        yield left
            case "Filter":
                rows = self.rows(part.p, given, outer)
                yield from (row for row in rows if expressions.holds(part.expr, {**outer, **row}))
            case "Extend":
                for row in self.rows(part.p, given, outer):
                    value = expressions.value_if_any(part.expr, {**outer, **row})
                    own = {} if value is None else {target(part): value}
                    if _agree(own, given):
                        yield {**row, **own}
            case "OrderBy":
                yield from self._ordered(list(self.rows(part.p, given, outer)), part.expr)
            case _:
                assert part.name == "AggregateJoin", part.name
                yield from self._groups(part.p, part.A)

    def _matches(self, part: CompValue, given: Row) -> Iterator[Row]:
        own = {term for triple in part.triples for term in triple if type(term) is Variable}
        known = FrozenBindings(self._context, {var: given[var] for var in own if var in given})
        for row in evalPart(self._context.thaw(known), part):
            yield {var: row[var] for var in own}

    def _ordered(self, rows: list[Row], conditions: Sequence[CompValue]) -> list[Row]:
        value = self._expressions.value_if_any
        for each in reversed(conditions):
            rows.sort(key=lambda row: order(value(each.expr, row)), reverse=each.order == "DESC")
        return rows

    def _groups(self, group: CompValue, aggregates: Sequence[CompValue]) -> Iterator[Row]:
        expressions, keys = self._expressions, group_keys(group)
        expressions.aliases |= aliases(aggregates, in_scope(group.p))
        groups: dict[object, list[Row]] = {(): []} if group.expr is None else {}
        for row in self.rows(group.p, {}, {}):
            values = (expressions.value_if_any(key, row) for key in keys)
            groups.setdefault(tuple(map(identity, values)), []).append(row)
        for rows in groups.values():
            found = {key: rows[0].get(key) for key in keys if isinstance(key, Variable)}
            for call in aggregates:
                own = arguments(call, expressions, rows)
                found[call.res] = None if own is None else folded(call, own, len(own))
            yield {var: value for var, value in found.items() if value is not None}


def _agree(row: Row, given: Row) -> bool:
    shared = ((row[var], given[var]) for var in row if var in given)
    return all(one is other or identity(one) == identity(other) for one, other in shared)
