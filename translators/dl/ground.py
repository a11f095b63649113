"""Look for a model of a small ABox directly, learning only those lemmas that it runs into.

A TBox can have far too many lemmas to list, and still be easy to satisfy.
"""

from collections.abc import Sequence

from transrun.translators.dl.compiler import Compiler
from transrun.translators.dl.sat import Core, Effort, Sat
from transrun.translators.dl.syntax import Concept, DataDomain, DataInclusion, Ontology, Role
from transrun.translators.dl.unnamed import Situation, Unnamed


class Ground:
    def __init__(
        self, ontology: Ontology, compiler: Compiler, unnamed: Unnamed, effort: Effort
    ) -> None:
        self._unnamed = unnamed
        self._numbered = numbered = compiler.numbered
        self._sat = sat = Sat(effort)
        self._neighbours: dict[str, dict[str, None]] = {each: {} for each in ontology.individuals}
        for name, pairs in ontology.edges.items():
            for subject, other in pairs:
                self._neighbours[subject][other] = self._neighbours[other][subject] = None
                sat.add([self._of(subject, other, numbered.number(Role(name)))])
        members = [*ontology.members.items(), *_with_values(ontology)]
        for concept, rows in members:
            literal = numbered.literal(compiler.literal(concept))
            for row in rows:
                sat.add([sat.literal(row[0], literal)])
        for individual in self._neighbours:
            self._state(individual)

    def is_consistent(self) -> bool:
        sat, unnamed = self._sat, self._unnamed
        counting = (group for group in self._numbered.groups if group.counted)
        said = {abs(c) for g in counting for b in (*g.lower, *g.counted) for c in b.conditions}
        watched = [sat.literal(x, each) for x in self._neighbours for each in unnamed.telling]
        for x, others in self._neighbours.items():
            watched += [self._of(x, y, each) for y in others for each in said]
        while not isinstance(model := sat.solve([], watched), Core):
            if not sum(self._objections(x, model, said) for x in self._neighbours):
                return True
        return False

    def _objections(self, x: str, model: set[int], said: set[int]) -> int:
        """Learn why the model does not extend below this individual, if it does not."""
        sat, unnamed, others = self._sat, self._unnamed, self._neighbours[x]
        own = frozenset(each for each in unnamed.telling if sat.literal(x, each) in model)
        neighbours = (
            frozenset(each if self._of(x, y, each) in model else -each for each in said)
            for y in others
        )
        cause = unnamed.objection(Situation(own, tuple(neighbours)))
        if cause is None:
            return 0
        pairs = zip(others, cause.neighbours, strict=True)
        theirs = [-self._of(x, y, each) for y, literals in pairs for each in literals]
        for anyone in [x] if theirs else self._neighbours:
            sat.add([*(-sat.literal(anyone, each) for each in cause.own), *theirs])
        return 1

    def _state(self, x: str) -> None:
        sat, numbered, others = self._sat, self._numbered, self._neighbours[x]
        for union, _ in numbered.unions:
            sat.add(sat.literal(x, each) for each in union)
        for trigger in numbered.triggers:
            sat.avoid(sat.literal(x, trigger), priority=1 + (trigger in self._unnamed.group_of))
        for sub, sup, _ in numbered.tbox.hierarchy.inclusions:
            for y in others:
                sat.add(
                    [-self._of(x, y, numbered.number(sub)), self._of(x, y, numbered.number(sup))]
                )
        for trigger, count, conditions, _ in numbered.upper if others else ():
            meeting = [sat.all_of([self._of(x, y, each) for each in conditions]) for y in others]
            sat.add([-sat.literal(x, trigger), -sat.at_least(count + 1, meeting)])

    def _of(self, x: str, y: str, literal: int) -> int:
        """A literal that is said of the neighbour `y` of `x`."""
        role = self._numbered.role(literal)
        if role is None:
            return self._sat.literal(y, literal)
        if role.is_inverse:
            return self._sat.literal((y, x), self._numbered.inverse(literal))
        return self._sat.literal((x, y), literal)


def _with_values(ontology: Ontology) -> list[tuple[Concept, Sequence[tuple[str, ...]]]]:
    """The members that the domains of data properties give."""
    inclusions = [each for each in ontology.axioms if isinstance(each, DataInclusion)]
    found: list[tuple[Concept, Sequence[tuple[str, ...]]]] = []
    for axiom in ontology.axioms:
        below = [axiom.property] if isinstance(axiom, DataDomain) else []
        for name in below:
            assert isinstance(axiom, DataDomain)
            below += {sub for sub, sup, _ in inclusions if sup == name}.difference(below)
            found.append((axiom.concept, ontology.values.get(name, [])))
    return found
