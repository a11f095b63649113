"""Decide whether a knowledge base has a model, and which of its concepts can have no member."""

import math
from contextlib import suppress
from functools import cached_property

from transrun.logic.deadline import check_deadline
from transrun.logic.diagnostics import LimitError
from transrun.logic.dlog.filtering import filter_clauses
from transrun.logic.dlog.printer import Printer
from transrun.logic.program import (
    Atom,
    Batch,
    Disjunction,
    Predicate,
    Program,
    Query,
    Rule,
    Solve,
    Table,
    Theory,
    is_negated,
    negated,
)
from transrun.logic.terms import Var, numbered, variables
from transrun.translators.dl.ground import Ground
from transrun.translators.dl.questions import Questions
from transrun.translators.dl.sat import Effort
from transrun.translators.dl.syntax import Ontology
from transrun.translators.dl.unnamed import Unnamed
from transrun.translators.dl.vocabulary import INDIVIDUAL
from transrun.translators.outcome import Clash

_SOMEONE = "anyone"  # a model is never empty
_SMALL = 200_000  # individuals times axioms
_FIRST_TRY = 3000  # steps
_SHOWN = 10
_X = Var("X")


class Consistency:
    def __init__(self, ontology: Ontology, questions: Questions, solve: Solve) -> None:
        self._ontology = ontology
        self._questions = questions
        self._compiler = questions.compiler()
        self._solve = solve
        self._effort = Effort("looking for a model", math.inf)

    @cached_property
    def clashes(self) -> list[Clash]:
        """Empty if there is a model. The engine decides, unless the lemmas are too many to list."""
        ontology, compiler = self._ontology, self._compiler
        size = len(ontology.individuals) + sum(map(len, ontology.edges.values()))
        if size * len(compiler.tbox.inclusions) > _SMALL:
            return self._on_engine()
        with suppress(LimitError):
            compiler.lemmas(_FIRST_TRY)
        check_deadline("removing the function symbols from the TBox")
        if compiler.has_lemmas:
            return self._on_engine()
        if not self._unnamed.is_satisfiable(None):
            return [Clash("the axioms leave room for no individual", "individuals", [])]
        is_consistent = Ground(ontology, compiler, self._unnamed, self._effort).is_consistent()
        return [] if is_consistent else [_by_cases()]

    def unsatisfiable(self) -> list[str]:
        names = sorted(self._ontology.concepts)
        return [name for name in names if not self._unnamed.is_satisfiable(name)]

    @cached_property
    def _unnamed(self) -> Unnamed:
        return Unnamed(self._compiler.numbered, self._effort)

    def _on_engine(self) -> list[Clash]:
        """With `clash` as the head of each constraint, the clauses are consistent, and so can be
        asked like any others."""
        clauses, tables = [], {}
        for predicate, table in self._questions.tables.of(self._compiler).items():
            if is_negated(predicate):
                member, predicate = (
                    negated(predicate)(_X),
                    predicate._replace(name=f"said {predicate.name}"),
                )
                clauses.append(Disjunction((), (predicate(_X), member)))
            tables[predicate] = table
        tables.setdefault(INDIVIDUAL, Table(Batch([(_SOMEONE,)])))
        clauses += self._compiler.clauses
        constraints = [each for each in clauses if not each.heads]
        clauses = [each for each in clauses if each.heads]

        def ask(heads: list[Atom], predicate: Predicate) -> list[tuple[object, ...]]:
            own = (each._replace(heads=(h,)) for each, h in zip(constraints, heads, strict=True))
            args = numbered(predicate.arity)
            rule = Rule(Predicate("answer", len(args))(*args), (predicate(*args),))
            query = Query(predicate.name, tuple(each.name for each in args), rule.head.predicate)
            theory = Theory([*clauses, *own], INDIVIDUAL, self._questions.disabled)
            program = Program({query.predicate: [rule]}, tables, (query,), theory=theory)
            filtered = filter_clauses(program).theory
            found = self._solve(program) if filtered and filtered.clauses else []
            return sorted({each.values for each in found or ()}, key=str)

        if not ask([Predicate("clash", 0)()] * len(constraints), Predicate("clash", 0)):
            return []
        breach = Predicate("breach", 2)
        heads = [breach(n, _subject(each)) for n, each in enumerate(constraints)]
        found: dict[str, list[str]] = {}
        for number, individual in ask(heads, breach):
            found.setdefault(_describe(constraints[int(str(number))]), []).append(str(individual))
        shown = list(found.items())[:_SHOWN]
        return [Clash(rule, "individuals", [*dict.fromkeys(own)]) for rule, own in shown] or [
            _by_cases()
        ]


def _subject(constraint: Disjunction) -> Var | str:
    return next(iter(variables(t for goal in constraint.body for t in goal.args)), _SOMEONE)


def _describe(constraint: Disjunction) -> str:
    if constraint.origin:
        return f"{constraint.origin}: {constraint.origin.line_text.strip()[:200]}"
    return Printer().clauses([constraint]).strip()


def _by_cases() -> Clash:
    return Clash("every case breaks some axiom", "individuals", [])
