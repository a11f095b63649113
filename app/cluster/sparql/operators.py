"""SPARQL's operators on the executors, from the matches of the patterns upwards."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any

from rdflib.plugins.sparql.parserutils import CompValue

from transrun.backends.spark.frames import fixed
from transrun.cluster.sparql.grouping import grouped
from transrun.cluster.sparql.needs import Patterns, exists_in, walks
from transrun.cluster.sparql.rows import (
    PLACE,
    Nodes,
    Row,
    Rows,
    agree,
    bindings,
    join,
    marked,
    pairs,
    place,
    spread,
)
from transrun.cluster.sparql.scope import Scope, verdict
from transrun.cluster.sparql.walking import Walker
from transrun.logic.terms import Var
from transrun.translators.rdf.aggregates import aliases, target
from transrun.translators.rdf.algebra import patterns_of
from transrun.translators.rdf.expressions import Expressions, pattern_in
from transrun.translators.rdf.nodes import from_node
from transrun.translators.rdf.operands import order
from transrun.translators.rdf.solutions import in_scope

if TYPE_CHECKING:
    from pyspark import RDD, SparkContext

_marks = map("#{}.".format, count())


@dataclass(frozen=True)
class Operators:
    spark: "SparkContext"
    matches: Callable[[Patterns], Rows]
    spellings: Mapping[str, str]
    """Those that the data has for the terms in VALUES."""
    scope: Scope

    def rows(self, part: CompValue, outer: "Rows | None" = None) -> Rows:
        """Within EXISTS, each extends one of the `outer` rows."""
        match part.name:
            case "BGP":
                return self._pattern(part, outer)
            case "ToMultiSet":
                own = self._table(part.p)
                return own if outer is None else join(outer, own)
            case "Join":
                return join(self.rows(part.p1, outer), self.rows(part.p2, outer))
            case "LeftJoin":
                left = marked(self.rows(part.p1, outer), mark := next(_marks))
                both = fixed(self._filter(join(left, self.rows(part.p2, outer)), part.expr))
                return _without(both.union(_unmet(left, both, mark)), mark)
            case "Union":
                return self.rows(part.p1, outer).union(self.rows(part.p2, outer))
            case "Minus":
                left = marked(self.rows(part.p1, outer), mark := next(_marks))
                names = {f"?{each}" for each in in_scope(part.p1) & in_scope(part.p2)}
                met = pairs(left, self.rows(part.p2, outer))
                gone = met.filter(lambda pair: bool(names.intersection(*pair))).keys()
                return _without(_unmet(left, gone, mark), mark)
            case "Filter":
                return self._filter(self.rows(part.p, outer), part.expr)
            case "Extend":
                extend = partial(_extended, f"?{target(part)}")
                return self._each(self.rows(part.p, outer), part.expr, extend)
            case "AggregateJoin":
                rows = self.rows(part.p.p)
                self.scope.aliases.update(aliases(part.A, in_scope(part.p.p)))
                return grouped(rows, part, self.scope)
        return self._modified(self.rows(part.p), part)

    def _modified(self, rows: Rows, part: CompValue) -> Rows:
        at = partial(place, self.scope.order)
        match part.name:
            case "OrderBy":
                keyed = self.scope.each(rows, part.expr, partial(_keyed, at))
                return _ranked(keyed).map(lambda each: {**each[0], PLACE: f"{each[1]:020}"})
            case "Project":
                kept = {PLACE, *(f"?{var}" for var in part.PV)}
                return rows.map(lambda row: {k: text for k, text in row.items() if k in kept})
            case "Distinct" | "Reduced":
                return rows.keyBy(bindings).reduceByKey(partial(min, key=at), spread(rows)).values()
        assert part.name == "Slice", part.name
        start, length = part.start, part.length
        ranked = _ranked(rows.keyBy(at)).filter(lambda each: each[1] >= start)
        return ranked.filter(lambda each: length is None or each[1] < start + length).keys()

    def _pattern(self, part: CompValue, outer: "Rows | None") -> Rows:
        own, walker = tuple(patterns_of(part.triples)), Walker(self.matches)
        rows = self.matches(own) if own else self.spark.parallelize([{}], 1)
        rows = rows if outer is None else join(outer, rows)
        for start, path, end, has_start in walks(part):
            if not has_start:
                assert isinstance(start, Var)
                rows = join(rows, walker.starts(start.name, path))
            rows = walker.extend(rows, start, path, end)
        return _without(rows, "_")  # the blank nodes

    def _table(self, part: Any) -> Rows:
        if isinstance(part, CompValue) and part.name != "values":
            return replace(self, scope=replace(self.scope, aliases={})).rows(part)
        given = ({f"?{var}": v for var, v in row.items()} for row in (part and part.res) or ())
        rows = [
            {name: self.spellings[from_node(v)] for name, v in row.items() if type(v) is not str}
            for row in given
        ]
        return self.spark.parallelize(rows, 1)

    def _filter(self, rows: Rows, expression: Any) -> Rows:
        return self._each(rows, expression, _kept)

    def _each(self, rows: Rows, expression: Any, function: Callable[..., Any]) -> Rows:
        """Each EXISTS of the expression is decided first, for all rows at once."""
        if not (asked := exists_in(expression)):
            return self.scope.each(rows, expression, function)
        told = rows = marked(rows, mark := next(_marks))
        for number, each in enumerate(asked):
            found = self.rows(pattern_in(each), rows).map(lambda row: row[mark])
            flags = found.distinct(spread(found)).map(partial(_flagged, verdict(number)))
            both = told.keyBy(lambda row: row[mark]).leftOuterJoin(flags, spread(told, flags))
            told = both.values().map(lambda pair: pair[0] | (pair[1] or {}))
        return _without(_without(self.scope.each(told, expression, function), mark), "#exists")


@dataclass(frozen=True)
class _Descending:
    key: Any

    def __lt__(self, other: "_Descending") -> bool:
        return bool(other.key < self.key)


def _flagged(flag: str, number: str) -> tuple[str, Row]:
    return number, {flag: ""}


def _kept(expression: Any, expressions: Expressions, row: Row) -> list[Row]:
    return [row] * expressions.holds(expression, Nodes(row))


def _extended(name: str, expression: Any, expressions: Expressions, row: Row) -> list[Row]:
    found = expressions.value_if_any(expression, Nodes(row))
    own = {} if found is None else {name: from_node(found)}
    return [row | own] * agree(own, row)


def _keyed(
    at: Callable[[Row], object], conditions: Sequence[Any], expressions: Expressions, row: Row
) -> Iterator[tuple[object, Row]]:
    keys = ((order(expressions.value_if_any(c.expr, Nodes(row))), c.order) for c in conditions)
    yield (*(_Descending(key) if way == "DESC" else key for key, way in keys), at(row)), row


def _ranked(keyed: "RDD[Any]") -> "RDD[tuple[Row, int]]":
    """Each row with its rank by its key."""
    return fixed(fixed(keyed).sortByKey(numPartitions=spread(keyed)).values()).zipWithIndex()


def _unmet(rows: Rows, met: Rows, mark: str) -> Rows:
    """Those whose mark none of the others has."""
    numbers = met.map(lambda row: (row[mark], None))
    return rows.keyBy(lambda row: row[mark]).subtractByKey(numbers, spread(rows, met)).values()


def _without(rows: Rows, start: str) -> Rows:
    return rows.map(lambda row: {k: text for k, text in row.items() if not k.startswith(start)})
