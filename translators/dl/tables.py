"""The assertions as tables."""

from transrun.logic.program import Batch, Predicate, Table
from transrun.translators.dl import vocabulary
from transrun.translators.dl.compiler import Compiler
from transrun.translators.dl.syntax import Ontology, Role


class Tables:
    """A table stays the same object from query to query, so that the engine can keep it."""

    def __init__(self, ontology: Ontology) -> None:
        self._members = {
            each: Table(Batch(rows)) for each, rows in ontology.members.items() if rows
        }
        self._edges = ontology.edges
        rows = {vocabulary.INDIVIDUAL: [(each,) for each in ontology.individuals]}
        pairs = {
            vocabulary.related(Role(r), "", "").predicate: own for r, own in self._edges.items()
        }
        pairs |= {vocabulary.value(name): own for name, own in ontology.values.items()}
        self._fixed = {
            p: Table(Batch(own)) for part in (rows, pairs) for p, own in part.items() if own
        }

    def of(self, compiler: Compiler) -> dict[Predicate, Table]:
        if vocabulary.LINKED not in self._fixed and compiler.has_derived_roles:
            pairs = [pair for own in self._edges.values() for pair in own]
            if pairs:
                self._fixed[vocabulary.LINKED] = Table(
                    Batch(pairs), Batch([(o, s) for s, o in pairs])
                )
        members = self._members.items()
        named = {vocabulary.concept(compiler.literal(each)): table for each, table in members}
        return self._fixed | named
