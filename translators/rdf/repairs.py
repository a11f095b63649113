"""Where rdflib departs from SPARQL 1.1, and what is put in its place."""

from collections.abc import Callable
from typing import Any

from rdflib import XSD, Literal
from rdflib.plugins.sparql import operators, parser
from rdflib.plugins.sparql.evaluate import evalPart
from rdflib.plugins.sparql.parserutils import CompValue, Expr
from rdflib.plugins.sparql.sparql import QueryContext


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


# Its own action raises a TypeError on every negative decimal in a triple or in VALUES.
parser.DECIMAL_NEGATIVE.set_parse_action(
    lambda found: Literal(f"-{found[0]}", datatype=XSD.decimal)
)
