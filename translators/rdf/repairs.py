"""Where rdflib departs from SPARQL 1.1, and what is put in its place."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from rdflib import XSD, Literal
from rdflib.plugins.sparql import CUSTOM_EVALS, operators, parser
from rdflib.plugins.sparql.evaluate import evalPart
from rdflib.plugins.sparql.parserutils import CompValue, Expr
from rdflib.plugins.sparql.sparql import FrozenBindings, QueryContext

from transrun.translators.rdf.paths import Walk
from transrun.translators.rdf.solutions import OPERATORS, in_scope, solutions

__all__ = ["groups", "in_scope", "joined", "keep_constant_filter", "table", "without_repeats"]

groups = solutions
without_repeats: Callable[[Any], Any] = Walk


def keep_constant_filter(node: CompValue) -> None:
    """A filter that is a false literal would be taken for no filter at all."""
    if node.name == "Filter" and isinstance(value := operators.simplify(node.expr), Literal):
        node["expr"] = Expr("Builtin_COALESCE", operators.Builtin_COALESCE, arg=[value])


def table(context: QueryContext, part: Any, respell: Callable[[Any], Any]) -> list[dict[Any, Any]]:
    """The rows of VALUES, which may be none, or of a subquery."""
    if not isinstance(part, CompValue):
        return []
    if part.name == "values":
        rows = part.res
        return [{var: respell(v) for var, v in row.items() if type(v) is not str} for row in rows]
    return [dict(row) for row in evalPart(context, part)]


def joined(context: QueryContext, rows: Iterable[dict[Any, Any]]) -> Iterator[Any]:
    """A table is only ever asked for whole, so the context binds nothing."""
    return (FrozenBindings(context, row) for row in rows)


def _evaluate(context: QueryContext, part: CompValue) -> Iterator[Any]:
    is_ours = context.graph is not None and hasattr(context.graph.store, "respell")
    if is_ours and part.name in OPERATORS:
        return solutions(context, part)
    raise NotImplementedError  # which tells rdflib to go on as usual


CUSTOM_EVALS["transrun operators"] = _evaluate
# Its own action raises a TypeError on every negative decimal in a triple or in VALUES.
parser.DECIMAL_NEGATIVE.set_parse_action(
    lambda found: Literal(f"-{found[0]}", datatype=XSD.decimal)
)
