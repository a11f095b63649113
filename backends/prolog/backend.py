"""The part of a backend that is the same for every tabling Prolog."""

from abc import abstractmethod
from dataclasses import replace
from typing import ClassVar

from transrun.backends.base import Backend, Session
from transrun.backends.prolog.layout import definition, index_columns, letters
from transrun.backends.prolog.session import PrologSession
from transrun.backends.prolog.syntax import Writer, quote, term_text
from transrun.backends.prolog.tabling import tabling
from transrun.backends.text import Names, fact_texts, macros, render
from transrun.backends.worker import Worker
from transrun.logic.plan import Plan
from transrun.logic.rewrites.stored import rejoin_facts

_CHILD = "transrun.backends.prolog.child"


class PrologBackend(Backend):
    """Its templates are `prolog/`, with what differs in `NAME/engine.pl.j2`."""

    uses_folder = True
    wrapper: ClassVar[str | None] = None
    """The template of `tr_tabled/1`, if the engine's own tabling cannot be left to itself."""

    @abstractmethod
    def child_arguments(self) -> list[str]: ...

    def start(self, max_memory: int) -> Session:
        arguments = self.child_arguments()
        return PrologSession(
            self, self.wrapper, lambda: Worker(self.title, _CHILD, arguments, max_memory)
        )

    def write(self, plan: Plan) -> str:
        program = rejoin_facts(plan.program)
        names = Names()
        kinds = tabling(replace(plan, program=program), bool(self.wrapper))
        writer = Writer(lambda predicate: names.get(predicate.name), kinds)
        parts = [
            (
                definition(predicate, program, writer),
                index_columns(table) if table else [],
                "".join(fact_texts(writer.name(predicate), table, term_text)) if table else "",
            )
            for predicate in dict.fromkeys([*program.rules, *program.tables])
            for table in [program.tables.get(predicate)]
        ]
        return render(
            "prolog/program.pl.j2",
            engine=macros(f"{self.name}/engine.pl.j2"),
            parts=parts,
            empty=[(writer.name(predicate), predicate.arity) for predicate in plan.empty],
            queries=[
                (query, writer.name(query.predicate), [quote(name) for name in query.variables])
                for query in program.queries
            ],
            wrapper=self.wrapper,
            wrapped="wrapped" in kinds.values(),
            looping=writer.looping_heads(),
            used=plan.operations,
            letters=letters(plan),
            occurs_check=plan.occurs_check,
        )
