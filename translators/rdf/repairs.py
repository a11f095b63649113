"""Where rdflib's evaluator departs from SPARQL 1.1, and what is done about it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from rdflib import Literal, Variable
from rdflib.paths import AlternativePath, InvPath, MulPath, SequencePath
from rdflib.plugins.sparql import operators
from rdflib.plugins.sparql.evaluate import evalAggregateJoin, evalPart
from rdflib.plugins.sparql.parserutils import CompValue, Expr
from rdflib.plugins.sparql.sparql import AlreadyBound, QueryContext


def keep_constant_filter(node: CompValue) -> None:
    """A filter that is a false literal would be taken for no filter at all."""
    if node.name == "Filter" and isinstance(value := operators.simplify(node.expr), Literal):
        node["expr"] = Expr("Builtin_COALESCE", operators.Builtin_COALESCE, arg=[value])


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


class _Repeated(MulPath):
    """Gives each pair once, even where a cycle leads back to the start."""

    def eval(self, graph: Any, subj: Any = None, obj: Any = None, first: bool = True) -> Any:
        yield from dict.fromkeys(super().eval(graph, subj, obj, first))


def without_repeats(path: Any) -> Any:
    if isinstance(path, MulPath):
        return _Repeated(without_repeats(path.path), path.mod)
    if isinstance(path, SequencePath | AlternativePath):
        return type(path)(*map(without_repeats, path.args))
    return InvPath(without_repeats(path.arg)) if isinstance(path, InvPath) else path


def groups(context: QueryContext, part: CompValue) -> Iterator[Any]:
    """With GROUP BY, no rows make no group."""
    return (row for row in evalAggregateJoin(context, part) if row or part.p.expr is None)


def table(context: QueryContext, part: Any, respell: Callable[[Any], Any]) -> list[dict[Any, Any]]:
    """The rows of VALUES, which may be none, or of a subquery, which sees no outer bindings."""
    if not isinstance(part, CompValue):
        return []
    if part.name == "values":
        rows = part.res
        return [{var: respell(v) for var, v in row.items() if type(v) is not str} for row in rows]
    apart = QueryContext(context.graph, initBindings={})
    apart.prologue = context.prologue
    return [dict(row) for row in evalPart(apart, part)]


def joined(context: QueryContext, rows: Iterable[dict[Any, Any]]) -> Iterator[Any]:
    for row in rows:
        inner = context.push()
        try:
            for var, value in row.items():
                inner[var] = value
        except AlreadyBound:
            continue
        yield inner.solution()
