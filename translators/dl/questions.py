"""Conjunctive queries, and the clauses and tables that answer them, as a `Program`."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Self

from transrun.logic.program import Atom, Disjunction, Predicate, Program, Query, Rule, Theory
from transrun.logic.terms import Term, Var
from transrun.translators.dl import vocabulary
from transrun.translators.dl.compiler import Compiler
from transrun.translators.dl.names import data_properties
from transrun.translators.dl.syntax import TOP, Concept, Conjunction, Member, Ontology, Related
from transrun.translators.dl.tables import Tables
from transrun.translators.dl.tbox import is_literal
from transrun.translators.normalizer.nnf import nnf

Case = tuple[tuple[Term, ...], Sequence[Member | Related]]
"""An answer, and the atoms that make it one."""

_COMPILERS = 8  # kept, each for another set of complex concepts in queries


class Asked(NamedTuple):
    text: str
    variables: tuple[str, ...]
    cases: Sequence[Case]

    @classmethod
    def of(cls, question: Conjunction) -> Self:
        shown = tuple(Var(f"?{each}") for each in question.variables)
        return cls(question.text, question.variables, [(shown, question.atoms)])


class Questions:
    def __init__(self, ontology: Ontology, disabled: frozenset[str]) -> None:
        self._ontology = ontology
        self._data = set(data_properties(ontology))
        self.disabled = disabled
        self.tables = Tables(ontology)
        self._compilers = lru_cache(_COMPILERS)(lambda asked: Compiler(ontology, asked))

    def compiler(self, questions: Sequence[Asked] = ()) -> Compiler:
        atoms = (atom for each in questions for _, own in each.cases for atom in own)
        concepts = dict.fromkeys(nnf(each.concept) for each in atoms if isinstance(each, Member))
        return self._compilers(
            tuple(each for each in concepts if each != TOP and not is_literal(each))
        )

    def has_values(self, question: Conjunction) -> bool:
        return any(
            isinstance(each, Related) and each.role.name in self._data for each in question.atoms
        )

    def program(self, questions: Sequence[Asked]) -> Program:
        compiler = self.compiler(questions)
        rules, queries = {}, []
        for number, (text, variables, cases) in enumerate(questions, 1):
            answer = Predicate(f"answer {number}" if questions[1:] else "answer", len(variables))
            rules[answer] = [
                Rule(answer(*row), tuple(body))
                for row, atoms in cases
                for body in self._bodies(compiler, atoms)
            ]
            queries.append(Query(text, variables, answer))
        clauses: list[Disjunction] = [*compiler.clauses, *compiler.paths.clauses()]
        theory = Theory(clauses, vocabulary.INDIVIDUAL, self.disabled)
        return Program(rules, self.tables.of(compiler), tuple(queries), theory=theory)

    def _bodies(self, compiler: Compiler, atoms: Sequence[Member | Related]) -> list[list[Atom]]:
        """More than one only if a property has both values and individuals for its objects."""
        bodies: list[list[Atom]] = [[]]
        for atom in atoms:
            ways = self._ways(compiler, atom)
            bodies = [body + way for body in bodies for way in ways]
        return bodies

    def _ways(self, compiler: Compiler, atom: Member | Related) -> list[list[Atom]]:
        if isinstance(atom, Member):
            return [self._member(compiler, nnf(atom.concept), atom.individual)]
        role, subject, other = atom
        ways = [[vocabulary.related(role, subject, other, "value")]] * (role.name in self._data)
        if role.name in self._ontology.roles or not ways:
            ways.append(compiler.paths.goals(role, subject, other))
        return ways

    def _member(self, compiler: Compiler, concept: Concept, individual: Term) -> list[Atom]:
        """Where it could be bound to a data value, the individual is tested to be one."""
        if concept == TOP:
            return [vocabulary.INDIVIDUAL(individual)]
        is_known = individual in self._ontology.individuals
        may_be_value = not is_known and (bool(self._data) or not isinstance(individual, Var))
        goal = vocabulary.concept(compiler.asked.get(concept, concept))(individual)
        return [goal, *[vocabulary.INDIVIDUAL(individual)] * may_be_value]
