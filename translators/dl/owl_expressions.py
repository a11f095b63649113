"""OWL's class and property expressions, from their triples, and reports of those beyond SHIQ."""

import re
from collections.abc import Collection
from typing import NamedTuple

from transrun.logic.diagnostics import Diagnostic
from transrun.logic.headroom import MAX_NESTING
from transrun.translators.dl.owl_properties import Properties
from transrun.translators.dl.owl_triples import Triples, is_reserved
from transrun.translators.dl.syntax import (
    BOTTOM,
    TOP,
    And,
    AtLeast,
    AtMost,
    Concept,
    Name,
    Not,
    Only,
    Ontology,
    Or,
    Role,
)
from transrun.translators.rdf.literals import parts
from transrun.translators.rdf.terms import THING, iri, is_blank, is_literal

_BOOLEANS = ("owl:intersectionOf", "owl:unionOf", "owl:complementOf", "owl:oneOf")
_RESTRICTIONS = (
    *("owl:someValuesFrom", "owl:allValuesFrom", "owl:hasValue", "owl:hasSelf"),
    *("owl:cardinality", "owl:minCardinality", "owl:maxCardinality"),
    *("owl:qualifiedCardinality", "owl:minQualifiedCardinality", "owl:maxQualifiedCardinality"),
)
_DATA_RANGES = ("owl:onDatatype", "owl:datatypeComplementOf")
CONSTRUCTORS = (*_BOOLEANS, *_RESTRICTIONS, *_DATA_RANGES)

_CONSTANTS: dict[str, Concept] = {THING: TOP, iri("rdfs:Resource"): TOP, iri("owl:Nothing"): BOTTOM}
_MAX_COPIES = 100_000
_PLACED = 5  # finding a place takes a search through the files


class _Read(NamedTuple):
    concept: Concept
    outside: list[str]
    size: int
    height: int


class Expressions:
    def __init__(self, triples: Triples, properties: Properties, into: Ontology) -> None:
        self._triples, self._properties, self._into = triples, properties, into
        self.outside: list[str] = []
        """What was read that is not SHIQ. The tree that was returned for it means nothing."""
        self.axiom = ("", "")
        """The subject and the property of the triple at hand, for errors."""
        self.definitions: dict[str, list[tuple[str, str]]] = {}
        for name in CONSTRUCTORS:
            for node, value in triples.pairs(name):
                self.definitions.setdefault(node, []).append((name, value))
        self._reported = 0
        self._known: dict[str, _Read] = {}
        self._open: dict[str, list[_Read]] = {}
        """The blank nodes that are being read, outermost first, with their parts so far."""

    def leave_out(self, construct: str) -> Concept:
        self.outside.append(construct)
        return TOP

    def report(self, construct: str, subject: str, name: str) -> None:
        triples, subject = self._triples, self._triples.named_near(subject)
        self._reported += 1
        at = triples.place(subject, name) if self._reported <= _PLACED else None
        message = f"{construct} is outside SHIQ{triples.about(subject)}"
        self._into.unsupported.append(Diagnostic(message, at))

    def report_each(self, construct: str, name: str, pairs: Collection[tuple[str, str]]) -> None:
        construct = f"{construct} {self._triples.short(name)}"
        for subject, _ in dict.fromkeys(pairs):
            self.report(construct, subject, name)

    def individual(self, node: str) -> str:
        self._into.individuals[self._resource(node, "an individual")] = None
        return node

    def _resource(self, node: str, wanted: str) -> str:
        if is_literal(node):
            message = f"expected {wanted}, found the literal {node[:40]}"
            raise self._triples.error(message, *self.axiom, "write its IRI, without quotes")
        return node

    def role(self, node: str) -> Role:
        inverses, seen = self._triples.index("owl:inverseOf"), set[str]()
        while is_blank(node) and node in inverses:
            if node in seen:
                hint = "owl:inverseOf must lead to a named property"
                raise self._triples.error(
                    "an inverse is cyclic", self.axiom[0], "owl:inverseOf", hint
                )
            seen.add(node)
            node = inverses[node][0]
        short = self._triples.short
        if is_reserved(self._resource(node, "a property")):
            self.leave_out(f"{short(node)} as a role")
        elif self._properties.is_data(node):
            self.leave_out(f"the data property {short(node)} as a role")
        elif not self._properties.is_role(node):
            self.leave_out(f"the annotation property {short(node)} as a role")
        else:
            self._into.roles[node] = None
        return Role(node, len(seen) % 2 == 1)

    def concept(self, node: str) -> Concept:
        if node in _CONSTANTS:
            return _CONSTANTS[node]
        if self._properties.is_datatype(node):
            return self.leave_out("a data range")
        if is_reserved(self._resource(node, "a class")):
            return self.leave_out(f"{self._triples.short(node)} as a class")
        if is_blank(node) and node in self.definitions:
            return self._anonymous(node)
        if is_blank(node) and self._triples.objects(node, "owl:onProperty"):
            hint = "add owl:someValuesFrom, owl:allValuesFrom or a cardinality"
            raise self._triples.error("a restriction is incomplete", node, "owl:onProperty", hint)
        self._into.concepts[node] = None
        return Name(node)

    def _anonymous(self, node: str) -> Concept:
        name, value = self.definitions[node][0]
        if node in self._open:
            hint = "give the class a name, and use that inside it"
            raise self._triples.error("a class expression holds itself", self.axiom[0], name, hint)
        if node in self._known:
            self.outside += self._known[node].outside
        else:
            self._check(node, 0, len(self._open) + 1)
            before, self._open[node] = len(self.outside), []
            if len(self.definitions[node]) > 1:
                self.leave_out("an anonymous class with several definitions")
            concept, inner = self.defined(node, name, value), self._open.pop(node)
            size = 1 + sum(each.size for each in inner)
            height = 1 + max((each.height for each in inner), default=0)
            self._check(node, size, height)
            self._known[node] = _Read(concept, self.outside[before : before + 1], size, height)
        if self._open:
            next(reversed(self._open.values())).append(self._known[node])
        return self._known[node].concept

    def _check(self, node: str, size: int, height: int) -> None:
        """Blank nodes can be shared, so a few triples can stand for an enormous tree."""
        if height > MAX_NESTING or size > len(self.definitions) + _MAX_COPIES:
            fault = f"nested more than {MAX_NESTING} deep" if height > MAX_NESTING else "too large"
            hint = "give the inner classes names of their own"
            name = self.definitions[node][0][0]
            raise self._triples.error(f"a class expression is {fault}", self.axiom[0], name, hint)

    def defined(self, node: str, name: str, value: str) -> Concept:
        """The concept that one of the `CONSTRUCTORS` gives to a node."""
        match name:
            case "owl:complementOf":
                return Not(self.concept(value))
            case "owl:intersectionOf" | "owl:unionOf":
                found = [self.concept(each) for each in self._triples.items(value, node, name)]
                join = Or if name == "owl:unionOf" else And
                return found[0] if len(found) == 1 else join(tuple(found))
            case "owl:oneOf":
                listed = self._triples.items(value, node, name)
                self._into.individuals.update({n: None for n in listed if not is_literal(n)})
                return self.leave_out("a nominal (owl:oneOf)") if listed else BOTTOM
            case "owl:hasValue":
                if not is_literal(value):
                    self.individual(value)
                return self.leave_out("a value restriction (owl:hasValue)")
            case "owl:hasSelf":
                return self.leave_out("a Self restriction (owl:hasSelf)")
            case _ if name in _DATA_RANGES:
                return self.leave_out("a data range")
        return self._restriction(node, name, value)

    def _restriction(self, node: str, name: str, value: str) -> Concept:
        triples = self._triples
        roles, fillers = (triples.objects(node, each) for each in ("owl:onProperty", "owl:onClass"))
        if triples.objects(node, "owl:onProperties") or triples.objects(node, "owl:onDataRange"):
            return self.leave_out("a restriction on data values")
        if not roles or (not fillers and "qualified" in name.lower()):
            missing = "owl:onClass" if roles else "owl:onProperty"
            raise triples.error("a restriction is incomplete", node, name, f"add {missing}")
        kinds = [each for each, _ in self.definitions[node] if each in _RESTRICTIONS]
        if roles[1:] or fillers[1:] or kinds[1:]:
            return self.leave_out("a restriction with several properties or conditions")
        if self._properties.is_data(roles[0]):
            return self.leave_out(f"a restriction on the data property {triples.short(roles[0])}")
        role = self.role(roles[0])
        if name == "owl:someValuesFrom":
            return AtLeast(1, role, self.concept(value))
        if name == "owl:allValuesFrom":
            return Only(role, self.concept(value))
        digits = re.fullmatch(r"\s*\+?([0-9]+)\s*", parts(value)[0]) if is_literal(value) else None
        if not digits:
            message = f"{value[:80]} is not a cardinality"
            raise triples.error(message, node, name, "write a whole number, 0 or more")
        count, filler = int(digits[1]), self.concept(fillers[0]) if fillers else TOP
        least, most = AtLeast(count, role, filler), AtMost(count, role, filler)
        return least if ":min" in name else most if ":max" in name else And((least, most))
