"""Evaluate SPARQL as rdflib's algebra, and give each basic graph pattern whole to an engine."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from rdflib import BNode, Graph, Variable
from rdflib.paths import Path
from rdflib.plugins.sparql import CUSTOM_EVALS
from rdflib.plugins.sparql.algebra import traverse
from rdflib.plugins.sparql.evaluate import evalBGP, evalQuery
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import FrozenBindings, QueryContext
from rdflib.store import Store

from transrun.logic.deadline import check_deadline
from transrun.logic.diagnostics import InputError, TransrunError
from transrun.logic.terms import Var
from transrun.translators.outcome import RdfOutcome
from transrun.translators.rdf import repairs
from transrun.translators.rdf.nodes import from_node, to_node
from transrun.translators.rdf.paths import Walk
from transrun.translators.rdf.patterns import Matcher, Pattern, held_by
from transrun.translators.rdf.solutions import OPERATORS, solutions
from transrun.translators.rdf.sparql import Sparql

# OPTIONAL, EXISTS and paths ask one pattern again and again. After this many times, it is
# cheaper to fetch all of its matches once.
_BOUND_CALLS = 12

Rows = list[tuple[str | None, ...]]


def evaluate(question: Sparql, entailed: Matcher) -> RdfOutcome:
    top = question.query.algebra
    if plain := plain_select(question):
        return RdfOutcome("select", question.variables, _projected(question, entailed, *plain))
    rows: Rows
    try:
        result = evalQuery(Graph(_Store(entailed)), question.query)
        if top.name == "AskQuery":
            rows = [()] * bool(result["askAnswer"])
        elif top.name == "ConstructQuery":
            rows = [tuple(map(from_node, triple)) for triple in result["graph"]]
        else:
            names = [Variable(name) for name in question.variables]
            nodes = (map(each.get, names) for each in result["bindings"])
            rows = [tuple(None if n is None else from_node(n) for n in own) for own in nodes]
    except (TransrunError, RecursionError, MemoryError):
        raise
    except Exception as error:
        hint = "check the types that its functions and aggregates are given"
        raise InputError(f"the query cannot be evaluated: {error}", hint=hint) from None
    return outcome_of(question, rows)


def outcome_of(question: Sparql, rows: Rows) -> RdfOutcome:
    """The rows are sorted here, unless the query has ordered them."""
    top = question.query.algebra
    if top.name == "AskQuery":
        return RdfOutcome("ask", (), rows)
    if top.name == "ConstructQuery":
        return RdfOutcome("construct", ("s", "p", "o"), _constructed(rows))
    outer = top.p
    while outer.name in ("Slice", "Distinct", "Reduced", "Project"):
        outer = outer.p
    return RdfOutcome(
        "select", question.variables, rows if outer.name == "OrderBy" else _sorted(rows)
    )


def basic_patterns(question: Sparql) -> list[list[Pattern]]:
    """The basic graph patterns of a query, less their paths."""
    found: list[list[Pattern]] = []

    def visit(node: Any) -> None:
        if (
            isinstance(node, CompValue)
            and node.name == "BGP"
            and (own := patterns_of(node.triples))
        ):
            found.append(own)

    traverse(question.query.algebra, visitPost=visit)
    return found


def _sorted(rows: Rows) -> Rows:
    if all(map(all, rows)):
        return sorted(rows)
    return sorted(rows, key=lambda row: [each or "" for each in row])


def term_of(node: Any) -> str | Var:
    if isinstance(node, Variable | BNode):
        return Var(f"?{node}" if isinstance(node, Variable) else f"_{node}")
    return from_node(node)


def patterns_of(triples: list[Any]) -> list[Pattern]:
    """Less the paths."""
    return [(term_of(s), term_of(p), term_of(o)) for s, p, o in triples if not isinstance(p, Path)]


def plain_select(question: Sparql) -> tuple[list[Pattern], bool] | None:
    """If it only projects one basic graph pattern: that, and whether it is DISTINCT."""
    top = question.query.algebra
    project = top.p.p if top.p.name == "Distinct" else top.p
    if top.name != "SelectQuery" or project.name != "Project" or project.p.name != "BGP":
        return None
    patterns = patterns_of(project.p.triples)
    return (patterns, project is not top.p) if len(patterns) == len(project.p.triples) else None


def is_triple(terms: Sequence[str]) -> bool:
    return terms[0][0] != '"' and terms[1][0] == "<"


def _projected(question: Sparql, entailed: Matcher, patterns: list[Pattern], once: bool) -> Rows:
    """The commonest query does without rdflib's slow rows."""
    columns = {var.name: column for column, var in enumerate(held_by(patterns))}
    wanted = [columns.get(f"?{name}") for name in question.variables]
    matches = entailed.match(patterns)
    if wanted == list(columns.values()):
        return [*dict.fromkeys(matches)] if once else [*matches]
    rows = [tuple([None if n is None else row[n] for n in wanted]) for row in matches]
    return _sorted(list(dict.fromkeys(rows)) if once else rows)


def _constructed(triples: list[Any]) -> Rows:
    """Sorted, with new blank nodes numbered, and without what is no RDF triple."""
    valid = list(filter(is_triple, triples))
    valid.sort(key=lambda triple: ["" if each.startswith("_:N") else each for each in triple])
    new = dict.fromkeys(each for triple in valid for each in triple if each.startswith("_:N"))
    names = {label: f"_:new{number}" for number, label in enumerate(new, 1)}
    return _sorted([tuple(names.get(each, each) for each in triple) for triple in valid])


class _Store(Store):
    """The entailed graph, for one query."""

    def __init__(self, entailed: Matcher) -> None:
        super().__init__()
        self._entailed = entailed
        self._calls: Counter[object] = Counter()
        self._whole = cache(lambda patterns: entailed.match(patterns))
        self._indexes: dict[object, dict[object, list[tuple[str, ...]]]] = {}
        self.node = cache(to_node)

    def respell(self, node: Any) -> Any:
        """rdflib joins by spelling, so a literal of the query takes that of the data."""
        return self.node(self._entailed.as_in_data(from_node(node)))

    def solutions(self, patterns: list[Pattern], bound: dict[Var, str]) -> list[dict[Var, str]]:
        check_deadline()
        held, key = held_by(patterns), (tuple(patterns), tuple(bound))
        self._calls[key] += 1
        if bound and self._calls[key] <= _BOUND_CALLS:
            filled = [tuple(bound.get(t, t) if type(t) is Var else t for t in p) for p in patterns]
            rest = [var for var in held if var not in bound]
            rows = self._entailed.match([(s, p, o) for s, p, o in filled])
            return [dict(zip(rest, row, strict=True)) for row in rows]
        if key not in self._indexes:
            index = self._indexes[key] = {}
            columns = [held.index(var) for var in bound]
            for row in self._whole(key[0]):
                index.setdefault(tuple(self._entailed.value(row[n]) for n in columns), []).append(
                    row
                )
        rows = self._indexes[key].get(tuple(map(self._entailed.value, bound.values())), [])
        return [{v: t for v, t in zip(held, row, strict=True) if v not in bound} for row in rows]

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        """Paths come this way, a step at a time."""
        s, p, o = triple_pattern
        names = (Var("?s"), Var("?p"), Var("?o"))
        pattern = (names[0], names[1] if p is None else from_node(p), names[2])
        bound = {var: from_node(n) for var, n in ((names[0], s), (names[2], o)) if n is not None}
        for found in self.solutions([pattern], bound):
            nodes = zip(names, (s, p, o), strict=True)
            yield tuple(self.node(found[var]) if n is None else n for var, n in nodes), iter(())


def _evaluate_pattern(context: QueryContext, part: CompValue) -> Iterator[Any]:
    store = context.graph.store if context.graph is not None else None
    if isinstance(store, _Store):
        if part.name == "BGP":
            return _matches(context, part.triples, store)
        if part.name in OPERATORS:
            return solutions(context, part)
        if part.name == "ToMultiSet":
            rows = repairs.table(context, part.p, store.respell)
            return (FrozenBindings(context, row) for row in rows)
    raise NotImplementedError  # which tells rdflib to go on as usual


def _matches(context: QueryContext, triples: list[Any], store: _Store) -> Iterator[Any]:
    patterns = patterns_of(triples)
    paths: list[Any] = [(s, Walk(p), o) for s, p, o in triples if isinstance(p, Path)]
    nodes = {v: (Variable if v.name[0] == "?" else BNode)(v.name[1:]) for v in held_by(patterns)}
    bound = {v: from_node(context[node]) for v, node in nodes.items() if context[node] is not None}
    for found in store.solutions(patterns, bound) if patterns else [{}]:
        check_deadline()
        inner = context.push()
        for var, text in found.items():
            inner[nodes[var]] = store.node(text)  # type: ignore[assignment]
        yield from evalBGP(inner, paths)


CUSTOM_EVALS["transrun"] = _evaluate_pattern  # it passes over every graph but ours
