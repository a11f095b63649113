"""A knowledge base of RDF, with any PSOA beside it, asked in SPARQL or in PSOA."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from transrun.logic.diagnostics import Diagnostic, InputError
from transrun.logic.program import Program, Solution, Solve
from transrun.logic.source import Source
from transrun.logic.terms import Term
from transrun.translators.imports import Resolver
from transrun.translators.inputs import RdfInput, is_sparql
from transrun.translators.options import Options
from transrun.translators.outcome import Clash, Outcome, RdfOutcome, Verdict
from transrun.translators.proof import Proof
from transrun.translators.psoa.advice import names_in
from transrun.translators.psoa.loading import Loaded
from transrun.translators.psoa.mapping import Mapping
from transrun.translators.psoa.syntax import Document
from transrun.translators.psoa.translator import PsoaTranslator, Question
from transrun.translators.psoa.traverse import map_clauses, rename_constants
from transrun.translators.rdf.entailed import Entailed
from transrun.translators.rdf.graph import Graph, Pairs
from transrun.translators.rdf.patterns import Pattern, held_by
from transrun.translators.rdf.terms import SAME_AS, TYPE, RawTriple
from transrun.translators.rdf.triples import Triples
from transrun.translators.rdf.wording import Wording
from transrun.translators.rl.clashes import find_clashes
from transrun.translators.rl.closure import Closure
from transrun.translators.rl.profile import outside_rl
from transrun.translators.rl.values import HeldValues

if TYPE_CHECKING:
    from transrun.translators.rdf.explainer import RdfExplainer


class RdfTranslator(PsoaTranslator):
    def __init__(
        self, loaded: Loaded, files: Sequence[RdfInput], options: Options, solve: Solve
    ) -> None:
        if options.mapping == "paper":
            raise InputError("--mapping paper is for PSOA alone", hint="leave it out for RDF")
        self.graph = _graph_of(files, options)
        self._logic = options.logic or "rl"
        self._as_floats = bool(loaded.document.clauses)
        self._closure: Closure | None = None
        self._wording = Wording(self.graph, self.graph.prefixes | loaded.prefixes)
        super().__init__(loaded._replace(prefixes=self._wording.prefixes), options, solve)
        self.stage_names = (*(self.stage_names if self._as_floats else ()), "schema", "specialise")
        self._own_notes = self.notes
        self._review()
        self.closure  # noqa: B018 - so that a faulty schema is reported now

    @property
    def closure(self) -> Closure:
        if self._closure is None:
            self._closure = Closure(
                self.graph,
                self._logic,
                self._as_floats,
                self._renamed,
                self._solve,
                self._wording.broken,
            )
        return self._closure

    @property
    def entailed(self) -> Entailed:
        return Entailed(self.closure, self._solve)

    def parse(self, source: Source) -> Any:
        if is_sparql(source.text) or source.name.endswith((".rq", ".sparql")):
            from transrun.translators.rdf.algebra import basic_patterns
            from transrun.translators.rdf.sparql import parse_sparql

            question = parse_sparql(source, self._loaded.prefixes)
            triples = [each for patterns in basic_patterns(question) for each in patterns]
            names = [o if p == TYPE else p for _, p, o in triples]
            question.notes.extend(self._unknown([n for n in names if isinstance(n, str)], source))
            return question
        return super().parse(source)

    def read_values(self, as_floats: bool) -> None:
        """PSOA has one kind of fraction, and SPARQL several."""
        as_floats = as_floats or bool(self._document.clauses)
        if as_floats != self._as_floats:
            self._as_floats, self._closure = as_floats, None

    def answer(self, question: Any, whole: bool) -> Outcome | RdfOutcome:
        self.read_values(as_floats=isinstance(question, Question))
        if not isinstance(question, Question):
            if whole:
                raise InputError("SPARQL has no stable models", hint="leave out --semantics")
            from transrun.translators.rdf.algebra import evaluate

            return evaluate(question, self.entailed)
        program = self.program([question], whole)
        solutions, equality = self._solve(program), self.closure.equality
        if solutions and equality.classes:
            solutions = [
                Solution(r, s.undefined) for s in solutions for r in equality.expand(s.values)
            ]
        return Outcome(program.queries[0].variables, solutions)

    def program(self, questions: Sequence[Any], whole: bool = False) -> Program:
        """A SPARQL query gives one query for each of its basic graph patterns."""
        self.read_values(as_floats=any(isinstance(each, Question) for each in questions))
        closure = self.closure
        self._mapping = closure.encoding.mapping
        psoa = [each for each in questions if isinstance(each, Question)]
        if len(psoa) == len(questions):
            clauses = (rename_constants(each.clause, closure.canonical) for each in psoa)
            renamed = [q._replace(clause=c) for q, c in zip(psoa, clauses, strict=True)]
            return super().program(renamed, whole)
        if psoa:
            raise InputError("one program takes one query language", hint="translate them apart")
        from transrun.translators.rdf.algebra import basic_patterns

        asked = [(each.text, patterns) for each in questions for patterns in basic_patterns(each)]
        bodies = self.entailed.bodies
        return closure.encoding.program([(text, held_by(own), bodies(own)) for text, own in asked])

    def stages(self, questions: Sequence[Any], wanted: Sequence[str]) -> Iterator[tuple[str, str]]:
        yield from super().stages([q for q in questions if isinstance(q, Question)], wanted)
        declared = "".join(f"@prefix {p}: <{iri}> .\n" for p, iri in self._loaded.prefixes.items())
        if "schema" in wanted:
            same = self.closure.equality.triples(self.closure.equality.classes)
            lines = sorted(
                f"{self._wording.show(each)} .\n" for each in (*self.closure.schema.triples, *same)
            )
            yield "schema", f"{declared}\n{''.join(lines)}"
        if "specialise" in wanted:
            show = self._wording.show
            lines = [
                f"{rule.name}: {' . '.join(map(show, body))} => {show(head)}\n"
                for rule, head, body, *_ in self.closure.rules
                if head
            ]
            yield "specialise", f"{declared}\n{''.join(lines)}"

    def check(self) -> Verdict:
        return Verdict(self.clashes(), self.complete)

    def clashes(self) -> list[Clash]:
        found = find_clashes(self.closure, self.graph, self._solve, self._logic)
        return self._wording.clashes(found, self.closure, self.entailed.text)

    def explain(self, question: Any, limit: int) -> list[Proof]:
        if isinstance(question, Question):
            return super().explain(question, limit)
        from transrun.translators.rdf.algebra import basic_patterns
        from transrun.translators.rdf.sparql_proofs import explain_sparql

        outcome, entailed = self.answer(question, False), self.entailed
        assert isinstance(outcome, RdfOutcome)

        def first(patterns: Sequence[Pattern]) -> tuple[bool, Sequence[Proof]]:
            asked = [("", held_by(patterns), entailed.bodies(patterns))]
            explainer = self._explainer(self.closure.encoding.program(asked), as_triples=True)
            holds, steps = explainer.first()
            return holds, [explainer.as_asked(each, patterns) if holds else each for each in steps]

        return explain_sparql(outcome, basic_patterns(question), limit, first)

    def names(self) -> list[str]:
        named = (each for each in self.graph.names() if each[0] == "<")
        return sorted({*super().names(), *map(self._wording.short, named)})

    def triples(self, inferred_only: bool) -> list[RawTriple]:
        return list(self.entailed.closure_of(self.graph, inferred_only))

    @property
    def changeable(self) -> Graph:
        if not isinstance(self.graph, Graph):
            hint = "a store is changed with `transrun store add` and `transrun store remove`"
            raise InputError("these triples are not in memory", hint=hint)
        return self.graph

    def change(self, added: Pairs, removed: Pairs) -> None:
        """If the graph cannot be closed afterwards, it is left as it was."""
        graph, closure = self.changeable, self.closure
        pairs, values = dict(graph.pairs), closure.values
        assert isinstance(values, HeldValues)
        changed = graph.change(added, removed)
        values.learn(o for own in added.values() for _, o in own)
        if any(o[0] == '"' != o[-1] for own in removed.values() for _, o in own):
            values.spellings.clear()  # the one that was shown may be gone
            values.learn(o for *_, o in graph)
        try:
            if changed:
                closure.update(reclose=SAME_AS in changed)
        except BaseException:
            graph.pairs, self._closure = pairs, None
            raise
        self._review()

    def _map(self, document: Document) -> None:
        self._document, self._closure = document, None

    def _renamed(self, rename: Callable[[Term], Term]) -> Mapping:
        renamed = map_clauses(self._document, lambda clause: rename_constants(clause, rename))
        return self._new_mapping(renamed)

    def _unknown_names(self, query: Any) -> list[Diagnostic]:
        return self._unknown(names_in(query), query.at.source)

    def _unknown(self, names: Sequence[str], source: Source) -> list[Diagnostic]:
        return self._wording.unknown(names, self._stated.symbols(), self.closure, source)

    def _review(self) -> None:
        outside = outside_rl(self.graph) if self._logic == "rl" else []
        self.complete = not outside
        self.notes = [*self.graph.notes, *self._own_notes, *self._wording.outside(outside)]

    def _explainer(self, program: Program, as_triples: bool = False) -> "RdfExplainer":
        from transrun.translators.rdf.explainer import RdfExplainer

        return RdfExplainer(
            program, self._solve, self.closure, self._wording, self._dialect, as_triples
        )


def _graph_of(files: Sequence[RdfInput], options: Options) -> Triples:
    for file in files:
        others = [each for each in files if each is not file]
        if file.graph and (whole := file.graph.beside(others, options)):
            return whole
    graph = Graph()
    graph.load(files, Resolver.of(options))
    return graph
