"""Read the SHIQ part of an OWL ontology from its triples, and name every axiom beyond it.

A triple whose property or type is of the standard vocabulary is read here or reported.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, combinations
from operator import itemgetter

from transrun.logic.diagnostics import Diagnostic
from transrun.logic.headroom import headroom
from transrun.translators.dl.owl_expressions import CONSTRUCTORS, Expressions
from transrun.translators.dl.owl_properties import Properties
from transrun.translators.dl.owl_triples import SWRL, Triples, is_reserved, vocabulary
from transrun.translators.dl.syntax import (
    BOTTOM,
    TOP,
    And,
    AtLeast,
    AtMost,
    Axiom,
    Concept,
    DataDomain,
    DataInclusion,
    Inclusion,
    Only,
    Ontology,
    Or,
    Role,
    RoleInclusion,
    Transitive,
)
from transrun.translators.rdf.graph import Graph
from transrun.translators.rdf.terms import PREFIXES, iri, is_blank, is_literal

_PLACED = 5  # finding a place takes a search through the files
_CLASSES = ("owl:Class", "rdfs:Class", "owl:DeprecatedClass")
_CHARACTERISTICS = ("Functional", "InverseFunctional", "Symmetric", "Transitive")
_OUTSIDE_TYPES = {
    "owl:ReflexiveProperty": "a reflexive property",
    "owl:IrreflexiveProperty": "an irreflexive property",
    "owl:AsymmetricProperty": "an asymmetric property",
    "owl:AllDisjointProperties": "disjointness of properties",
}
_OUTSIDE_PROPERTIES = {
    "owl:propertyChainAxiom": "a property chain",
    "owl:propertyDisjointWith": "disjointness of properties",
    "owl:hasKey": "a key",
}
_SCHEMA_TYPES = {
    *map(iri, (*_CLASSES, *_OUTSIDE_TYPES, "rdf:Property", "rdf:List", "rdfs:Datatype")),
    *(iri(f"owl:{each}Property") for each in _CHARACTERISTICS),
    *vocabulary("owl", "ObjectProperty DatatypeProperty AnnotationProperty OntologyProperty"),
    *vocabulary("owl", "DeprecatedProperty Restriction DataRange Ontology Axiom Annotation"),
    *vocabulary("owl", "AllDifferent AllDisjointClasses NegativePropertyAssertion"),
}
_SCHEMA_PROPERTIES = {
    *map(iri, (*CONSTRUCTORS, *_OUTSIDE_PROPERTIES)),
    *vocabulary("rdf", "type first rest langRange"),
    *vocabulary("rdfs", "subClassOf subPropertyOf domain range"),
    *vocabulary("owl", "equivalentClass disjointWith disjointUnionOf equivalentProperty inverseOf"),
    *vocabulary("owl", "sameAs differentFrom members distinctMembers"),
    *vocabulary("owl", "onProperty onProperties onClass onDataRange withRestrictions"),
    *vocabulary("owl", "sourceIndividual assertionProperty targetIndividual targetValue"),
    *vocabulary("owl", "annotatedSource annotatedProperty annotatedTarget"),
}
_GROUPS = ("owl:AllDifferent", "owl:AllDisjointClasses", "owl:AllDisjointProperties")
_FACET = f"<{PREFIXES['xsd']}"
_UNIVERSAL = vocabulary("owl", "topObjectProperty topDataProperty")


def read_owl(graph: Graph, into: Ontology) -> None:
    with headroom():
        reader = _Reader(graph, into)
        reader.class_axioms()
        reader.property_axioms()
        reader.memberships()
        reader.identities()
        reader.facts()
        reader.remainder()


class _Reader:
    def __init__(self, graph: Graph, into: Ontology) -> None:
        self._into, self._triples = into, Triples(graph)
        self._properties = Properties(self._triples)
        self._read = Expressions(self._triples, self._properties, into)
        self._with_axioms: set[str] = set()
        self._reported = 0

    @contextmanager
    def _axiom(self, subject: str, name: str, other: str = "") -> Iterator[list[Axiom]]:
        """What is put in the list is kept only if all that was read for it is SHIQ."""
        subject = other if is_blank(subject) and other.startswith("<") else subject
        self._read.axiom = (subject, name)
        axioms: list[Axiom] = []
        yield axioms
        if self._read.outside:
            self._report(self._read.outside[0], subject, name)
            self._read.outside.clear()
        else:
            self._into.axioms += axioms

    def _report(self, construct: str, subject: str, name: str) -> None:
        triples, subject = self._triples, self._triples.named_near(subject)
        self._reported += 1
        at = triples.place(subject, name) if self._reported <= _PLACED else None
        message = f"{construct} is outside SHIQ{triples.about(subject)}"
        self._into.unsupported.append(Diagnostic(message, at))

    def class_axioms(self) -> None:
        triples, concept = self._triples, self._read.concept
        for node in triples.typed(*_CLASSES):
            if not (is_blank(node) or is_reserved(node)):
                self._into.concepts[node] = None
        for node, definitions in self._read.definitions.items():
            for name, value in () if is_blank(node) else definitions:
                with self._axiom(node, name) as axioms:
                    axioms += _equivalence(concept(node), self._read.defined(node, name, value))
        for left, right in triples.pairs(name := "rdfs:subClassOf"):
            with self._axiom(left, name, right) as axioms:
                axioms.append(Inclusion(concept(left), concept(right)))
        for left, right in triples.pairs(name := "owl:equivalentClass"):
            with self._axiom(left, name, right) as axioms:
                axioms += _equivalence(concept(left), concept(right))
        for left, right in triples.pairs(name := "owl:disjointWith"):
            with self._axiom(left, name, right) as axioms:
                axioms += _disjoint([concept(left), concept(right)])
        for node, cell in triples.pairs(name := "owl:disjointUnionOf"):
            with self._axiom(node, name) as axioms:
                whole, parts = concept(node), list(map(concept, triples.items(cell, node, name)))
                axioms += _equivalence(whole, Or(tuple(parts))) + _disjoint(parts)
        for node in triples.typed(name := "owl:AllDisjointClasses"):
            for members in self._members(node):
                with self._axiom(node, name, *members[:1]) as axioms:
                    axioms += _disjoint(list(map(concept, members)))

    def _members(self, node: str) -> Iterator[list[str]]:
        for name in ("owl:members", "owl:distinctMembers"):
            for cell in self._triples.objects(node, name):
                yield self._triples.items(cell, node, name)

    def property_axioms(self) -> None:
        triples, role = self._triples, self._read.role
        for node in self._properties.declared:
            if not (is_blank(node) or is_reserved(node)):
                if self._properties.is_role(node):
                    self._into.roles[node] = None
                if self._properties.is_data(node):
                    self._into.values.setdefault(node, [])
        for left, right in triples.pairs(name := "rdfs:subPropertyOf"):
            with self._axiom(left, name, right) as axioms:
                axioms += self._sub_property(left, right)
        for left, right in triples.pairs(name := "owl:equivalentProperty"):
            with self._axiom(left, name, right) as axioms:
                axioms += self._sub_property(left, right) + self._sub_property(right, left)
        for left, right in triples.pairs(name := "owl:inverseOf"):
            if not (is_blank(left) and right == triples.objects(left, name)[0]):  # an expression
                with self._axiom(left, name, right) as axioms:
                    one, other = role(left), role(right).inverse
                    axioms += (RoleInclusion(one, other), RoleInclusion(other, one))
        for name, read in (("rdfs:domain", self._domain), ("rdfs:range", self._range)):
            for node, kind in triples.pairs(name):
                if node not in self._properties.annotations:
                    with self._axiom(node, name) as axioms:
                        axioms += read(node, kind)
        for kind in _CHARACTERISTICS:
            for node in triples.typed(name := f"owl:{kind}Property"):
                with self._axiom(node, name) as axioms:
                    axioms += self._characteristic(node, kind)

    def _as_role(self, node: str) -> Role:
        """Where the data values of the property are seen to as well, it may have both kinds."""
        if self._properties.is_data(node) and self._properties.is_role(node):
            self._into.roles[node] = None
            return Role(node)
        return self._read.role(node)

    def _sub_property(self, sub: str, sup: str) -> list[Axiom]:
        properties, axioms = self._properties, list[Axiom]()
        if sup in _UNIVERSAL or sup in properties.annotations:
            return []
        if sub in properties.annotations and sup not in properties.declared:
            return []
        self._with_axioms.update((sub, sup))
        if properties.is_data(sub):
            axioms.append(DataInclusion(sub, sup))
            if not properties.is_data(sup):
                self._read.leave_out(f"a data property under {self._triples.short(sup)}")
        if properties.is_role(sub) or not axioms:
            axioms.append(RoleInclusion(self._as_role(sub), self._as_role(sup)))
        return axioms

    def _domain(self, node: str, kind: str) -> list[Axiom]:
        self._with_axioms.add(node)
        concept, axioms = self._read.concept(kind), list[Axiom]()
        if self._properties.is_data(node):
            axioms.append(DataDomain(node, concept))
        if self._properties.is_role(node):
            axioms.append(Inclusion(AtLeast(1, self._as_role(node), TOP), concept))
        return axioms

    def _range(self, node: str, kind: str) -> list[Axiom]:
        properties = self._properties
        if properties.is_data(node) and kind == iri("rdfs:Resource"):
            return []
        if not properties.is_data(node) or properties.is_role(node):
            return [Inclusion(TOP, Only(self._read.role(node), self._read.concept(kind)))]
        if is_blank(kind):
            self._read.leave_out("a data range")
        elif not properties.fits_range(node, kind):
            self._read.leave_out(f"the range {self._triples.short(kind)}, which a value may break,")
        return []

    def _characteristic(self, node: str, kind: str) -> list[Axiom]:
        properties = self._properties
        if kind == "Functional" and properties.is_data(node) and not properties.is_role(node):
            if not properties.is_functional(node):
                self._read.leave_out("a functional data property with several values")
            return []
        role = self._read.role(node)
        if kind == "Transitive":
            return [Transitive(role)]
        if kind == "Symmetric":
            return [RoleInclusion(role.inverse, role)]
        return [Inclusion(TOP, AtMost(1, role if kind == "Functional" else role.inverse, TOP))]

    def memberships(self) -> None:
        read = self._read
        for kind, rows in self._triples.by_type.items():
            if kind in _SCHEMA_TYPES or kind.startswith(SWRL):
                continue
            self._into.individuals.update(dict.fromkeys(map(itemgetter(0), rows)))
            read.axiom = (rows[0][0], "rdf:type")
            concept = TOP if kind == iri("owl:NamedIndividual") else read.concept(kind)
            if read.outside:
                for (each,) in dict.fromkeys(rows):
                    self._report(read.outside[0], each, "rdf:type")
                read.outside.clear()
            elif concept != TOP:
                self._into.members.setdefault(concept, []).extend(rows)

    def identities(self) -> None:
        """Names are unique, so a difference says something only if it repeats a name."""
        triples, individual = self._triples, self._read.individual
        for left, right in triples.pairs(name := "owl:sameAs"):
            with self._axiom(left, name, right):
                if individual(left) != individual(right):
                    self._read.leave_out("equality of individuals (owl:sameAs)")
        groups = [(a, "owl:differentFrom", [a, b]) for a, b in triples.pairs("owl:differentFrom")]
        for node in triples.typed(name := "owl:AllDifferent"):
            groups += [(node, name, each) for each in self._members(node)]
        for node, name, group in groups:
            self._read.axiom = (node, name)
            if len(set(map(individual, group))) < len(group):
                repeated = [(each,) for each, count in Counter(group).items() if count > 1]
                self._into.members.setdefault(BOTTOM, []).extend(repeated)

    def facts(self) -> None:
        properties, into = self._properties, self._into
        for name, initials in properties.initials.items():
            pairs = self._triples.graph.pairs[name]
            if name in properties.annotations:
                into.values.setdefault(name, []).extend(pairs)
                continue
            is_used = name in properties.declared or name in into.roles or name in self._with_axioms
            if not (is_used or self._schema.isdisjoint(map(itemgetter(0), pairs))):
                # As in OWL 1, an undeclared property of a class or of the ontology annotates it.
                into.values.setdefault(name, []).extend(p for p in pairs if p[0] in self._schema)
                pairs = [pair for pair in pairs if pair[0] not in self._schema]
            if '"' not in initials:
                self._edges(name, pairs)
            elif len(initials) == 1:
                self._values(name, pairs)
            else:
                self._edges(name, [pair for pair in pairs if not is_literal(pair[1])])
                self._values(name, [pair for pair in pairs if is_literal(pair[1])])

    @cached_property
    def _schema(self) -> set[str]:
        """The classes, properties, ontologies and axioms that are not individuals too."""
        by_type = self._triples.by_type
        kinds = [kind for kind in by_type if kind in _SCHEMA_TYPES or kind.startswith(SWRL)]
        nodes = {each for kind in kinds for (each,) in by_type[kind]}
        nodes.update(self._into.concepts, self._into.roles)
        return {each for each in nodes if each not in self._into.individuals}

    def _edges(self, name: str, pairs: list[tuple[str, str]]) -> None:
        self._into.individuals.update(dict.fromkeys(chain.from_iterable(pairs)))
        if not self._properties.is_role(name):
            self._report_each("an individual as a value of the data property", name, pairs)
        elif pairs:
            self._into.roles[name] = None
            self._into.edges.setdefault(name, []).extend(pairs)

    def _values(self, name: str, pairs: list[tuple[str, str]]) -> None:
        self._into.individuals.update(dict.fromkeys(map(itemgetter(0), pairs)))
        if self._properties.is_data(name):
            self._into.values.setdefault(name, []).extend(pairs)
        else:
            self._report_each("a literal as a value of the object property", name, pairs)

    def _report_each(self, construct: str, name: str, pairs: list[tuple[str, str]]) -> None:
        construct = f"{construct} {self._triples.short(name)}"
        for subject, _ in dict.fromkeys(pairs):
            self._report(construct, subject, name)

    def remainder(self) -> None:
        """Report the axioms that no step has read."""
        triples, stated = self._triples, self._triples.graph.pairs
        for name, construct in _OUTSIDE_TYPES.items():
            for node in triples.typed(name):
                first = next(chain.from_iterable(self._members(node)), node)
                self._report(f"{construct} ({name})", first, name)
        for name, construct in _OUTSIDE_PROPERTIES.items():
            for node, _ in triples.pairs(name):
                self._report(f"{construct} ({name})", node, name)
        sources = triples.index(name := "owl:sourceIndividual")
        for node in triples.typed("owl:NegativePropertyAssertion") | dict.fromkeys(sources):
            self._report("a negative property assertion", sources.get(node, [node])[0], name)
        groups = triples.typed(*_GROUPS)
        for name in ("owl:members", "owl:distinctMembers"):
            for node in triples.index(name):
                if node not in groups:
                    self._report(f"{name} on a node of no known type", node, name)
        rules = chain(triples.by_type.get(f"{SWRL}Imp>", ()), stated.get(f"{SWRL}head>", ()))
        for node in dict.fromkeys(map(itemgetter(0), rules)):
            self._report("a SWRL rule", node, "swrl:Imp")
        for name, pairs in stated.items():
            is_read = name in _SCHEMA_PROPERTIES or name in self._properties.initials
            if not (is_read or name.startswith((SWRL, _FACET))):
                self._report_each("the property", name, pairs)


def _equivalence(left: Concept, right: Concept) -> list[Axiom]:
    return [Inclusion(left, right), Inclusion(right, left)]


def _disjoint(concepts: list[Concept]) -> list[Axiom]:
    return [Inclusion(And(pair), BOTTOM) for pair in combinations(concepts, 2)]
