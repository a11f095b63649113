"""A SHIQ knowledge base: compiled once, and turned into a `Program` for each query."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from transrun.logic.diagnostics import BackendError, Diagnostic, InputError
from transrun.logic.program import Program, Solution, Solve
from transrun.logic.source import Source
from transrun.translators.base import Question, Translator
from transrun.translators.dl import stages
from transrun.translators.dl.consistency import Consistency
from transrun.translators.dl.fragment import counting_fault, restrict
from transrun.translators.dl.loading import load_ontology
from transrun.translators.dl.names import Names
from transrun.translators.dl.notation import parse_conjunction
from transrun.translators.dl.questions import Asked, Questions
from transrun.translators.dl.syntax import Conjunction, Member
from transrun.translators.inputs import Input, dig_root, is_sparql, split_queries
from transrun.translators.options import Options
from transrun.translators.outcome import ClashError, Outcome, RdfOutcome, Verdict


class DlTranslator(Translator):
    stage_names = stages.NAMES

    def __init__(self, inputs: Sequence[Input], options: Options, solve: Solve) -> None:
        self._options = options
        self._solve = solve
        self._ontology, self._prefixes = load_ontology(inputs, options)
        ontology = self._ontology
        self.notes = [*ontology.notes, *restrict(ontology, options.ignore_unsupported)]
        self.complete = not ontology.unsupported
        self._names = Names(ontology, self._prefixes)
        self._questions = own = Questions(ontology, frozenset(options.disable))
        self._consistency = Consistency(ontology, own, solve)

    def parse(self, source: Source) -> Question:
        if dig_root(source.text) == "asks":
            asks = self.parse_all(source)
            if len(asks) != 1:
                message = f"this document holds {len(asks)} asks, and not one"
                raise InputError(message, source.at(0), "give each in a document of its own")
            return asks[0]
        if is_sparql(source.text) or source.name.endswith((".rq", ".sparql")):
            from transrun.translators.dl.sparql import parse

            return parse(source, self._prefixes, self._names)
        notes: list[Diagnostic] = []
        question = parse_conjunction(source, partial(self._names.resolve, notes=notes))
        return self._checked(question._replace(notes=[*question.notes, *notes]))

    def parse_all(self, source: Source) -> Sequence[Question]:
        if dig_root(source.text) != "asks":
            return [self.parse(each) for each in split_queries(source)]
        from transrun.translators.dl.dig import read_asks

        return [self._checked(self._names.resolved(each)) for each in read_asks(source)]

    def prepare(self) -> None:
        if not self._options.assume_consistent and self._consistency.clashes:
            raise ClashError(self.check())

    def answer(self, question: Any, whole: bool) -> Outcome | RdfOutcome:
        if whole:
            raise InputError("SHIQ has one semantics, the classical", hint="leave out --semantics")
        if not isinstance(question, Conjunction):
            from transrun.translators.dl.sparql import Entailed

            return Entailed(self._ontology, self._names, self._search).answer(question)
        found = self._search(Asked.of(question))
        if not self._questions.has_values(question):
            return Outcome(question.variables, found)
        rows = sorted({tuple(map(str, each.values)) for each in found})
        return RdfOutcome("select", question.variables, rows)

    def program(self, questions: Sequence[Any], whole: bool = False) -> Program:
        return self._questions.program([own for each in questions for own in self._asked(each)])

    def stages(self, questions: Sequence[Any], wanted: Sequence[str]) -> Iterator[tuple[str, str]]:
        asked = [own for each in questions for own in self._asked(each)]
        return stages.texts(self._questions, asked, wanted, self._names.short)

    def check(self) -> Verdict:
        consistency = self._consistency
        return Verdict(consistency.clashes, self.complete, tuple(consistency.unsatisfiable()))

    def _asked(self, question: Any) -> list[Asked]:
        if isinstance(question, Conjunction):
            return [Asked.of(question)]
        from transrun.translators.dl.sparql import Entailed

        return Entailed(self._ontology, self._names, self._search).asked(question)

    def _search(self, asked: Asked) -> list[Solution]:
        found = self._solve(self._questions.program([asked]))
        if found is None:  # only if consistency was assumed
            raise ClashError(self.check())
        return found

    def _checked(self, question: Conjunction) -> Conjunction:
        hierarchy = self._questions.compiler().tbox.hierarchy
        for concept in (each.concept for each in question.atoms if isinstance(each, Member)):
            if fault := counting_fault(concept, hierarchy, question.origin):
                raise BackendError(fault.message, fault.origin)
        return question
