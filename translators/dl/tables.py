"""The assertions as tables."""

from functools import cached_property

from transrun.logic.program import Batch, Predicate, Table
from transrun.translators.dl import vocabulary
from transrun.translators.dl.compiler import Compiler
from transrun.translators.dl.syntax import Ontology


class Tables:
    """A table stays the same object from query to query, so that the engine can keep it."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        self._members = {each: Table(Batch(own)) for each, own in ontology.members.items() if own}
        rows = {vocabulary.role(name): own for name, own in ontology.edges.items()}
        rows |= {vocabulary.value(name): own for name, own in ontology.values.items()}
        self._fixed = {predicate: Table(Batch(own)) for predicate, own in rows.items() if own}
        self._fixed[vocabulary.INDIVIDUAL] = Table(Batch([*zip(ontology.individuals)]))

    def of(self, compiler: Compiler, with_links: bool) -> dict[Predicate, Table]:
        members = self._members.items()
        named = {vocabulary.concept(compiler.literal(each)): table for each, table in members}
        return self._fixed | named | ({vocabulary.LINKED: self._links} if with_links else {})

    @cached_property
    def _links(self) -> Table:
        pairs = [pair for own in self._ontology.edges.values() for pair in own]
        return Table(Batch(pairs), Batch([(other, subject) for subject, other in pairs]))
