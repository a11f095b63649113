"""Count the axioms that lie outside OWL 2 RL, and of which the rules can use only a part."""

from collections.abc import Iterator

from transrun.translators.rdf.literals import value_of
from transrun.translators.rdf.terms import THING, TYPE, RawTriple, iri, is_blank
from transrun.translators.rdf.triples import Triples

_CONSTRUCTORS = tuple(
    f"owl:{name}"
    for name in """
        intersectionOf unionOf complementOf oneOf someValuesFrom allValuesFrom hasValue hasSelf
        cardinality minCardinality maxCardinality qualifiedCardinality minQualifiedCardinality
        maxQualifiedCardinality onDatatype datatypeComplementOf disjointUnionOf
    """.split()  # noqa: SIM905
)
_BEYOND = (iri("owl:ReflexiveProperty"), "<http://www.w3.org/2003/11/swrl#Imp>")


def outside_rl(graph: Triples) -> list[RawTriple]:
    """One triple for each such axiom."""
    return list(dict.fromkeys(_Profile(graph).offenders()))


class _Profile:
    def __init__(self, graph: Triples) -> None:
        self._graph = graph
        self._index: dict[str, dict[str, str]] = {
            name: dict(graph.pairs.get(iri(name), ()))
            for name in (*_CONSTRUCTORS, "owl:onClass", "rdf:first", "rdf:rest")
        }
        self._known: dict[tuple[str, bool], bool] = {}

    def offenders(self) -> Iterator[RawTriple]:
        sub, sup = self._is_sub, self._is_super

        def both(node: str) -> bool:
            return sub(node) and sup(node)

        for name, fits in (
            ("rdfs:subClassOf", lambda s, o: o == THING or (sub(s) and sup(o))),
            ("owl:equivalentClass", lambda s, o: s == o or (both(s) and both(o))),
            ("owl:disjointWith", lambda s, o: sub(s) and sub(o)),
            ("owl:members", lambda _, o: all(map(sub, self._members(o)))),
            ("owl:hasKey", lambda s, _: sub(s)),
            ("rdfs:domain", lambda _, o: sup(o)),
            ("rdfs:range", lambda _, o: sup(o)),
        ):
            pairs = self._graph.pairs.get(iri(name), ())
            yield from ((s, iri(name), o) for s, o in pairs if not fits(s, o))  # type: ignore[no-untyped-call]
        if unfit := {o for o in self._graph.classes() if o in _BEYOND or not sup(o)}:
            yield from ((s, TYPE, o) for s, o in self._graph.typed(unfit))
        for name in _CONSTRUCTORS:  # on a named class, a constructor states an equivalence
            for s, o in self._index[name].items():
                if not is_blank(s) and not (self._fits(s, True) and self._fits(s, False)):
                    yield s, iri(name), o

    def _is_sub(self, node: str) -> bool:
        return self._fits(node, True) if is_blank(node) else node != THING

    def _is_super(self, node: str) -> bool:
        return not is_blank(node) or self._fits(node, False)

    def _fits(self, node: str, as_sub: bool) -> bool:
        if (node, as_sub) not in self._known:
            self._known[node, as_sub] = True  # for an expression that holds itself
            own = ((name, self._index[name].get(node)) for name in _CONSTRUCTORS)
            fits = all(self._allows(name[4:], node, o, as_sub) for name, o in own if o)
            self._known[node, as_sub] = fits
        return self._known[node, as_sub]

    def _allows(self, constructor: str, node: str, operand: str, as_sub: bool) -> bool:
        match constructor, as_sub:
            case ("hasValue", _) | ("oneOf", True):
                return True
            case ("intersectionOf", _) | ("unionOf", True):
                return all(map(self._is_sub if as_sub else self._is_super, self._members(operand)))
            case "someValuesFrom", True:
                return operand == THING or self._is_sub(operand)
            case "allValuesFrom", False:
                return self._is_super(operand)
            case "complementOf", False:
                return self._is_sub(operand)
            case "maxCardinality", False:
                return value_of(operand) in (0, 1)
            case "maxQualifiedCardinality", False:
                on = self._index["owl:onClass"].get(node)
                return value_of(operand) in (0, 1) and bool(
                    on and (on == THING or self._is_sub(on))
                )
        return False

    def _members(self, node: str) -> list[str]:
        cells: dict[str, str] = {}
        while node in self._index["rdf:first"] and node not in cells:
            cells[node], node = (
                self._index["rdf:first"][node],
                self._index["rdf:rest"].get(node, ""),
            )
        return list(cells.values())
