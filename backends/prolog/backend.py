"""The part of a backend that is the same for every tabling Prolog."""

from abc import abstractmethod

from transrun.backends.base import Backend, Session
from transrun.backends.limits import Limits
from transrun.backends.prolog.layout import definition, index_columns, letters, tabled_predicates
from transrun.backends.prolog.session import PrologSession
from transrun.backends.prolog.syntax import Writer, quote, term_text
from transrun.backends.text import Names, fact_texts, macros, render
from transrun.backends.worker import Worker
from transrun.logic.plan import Plan
from transrun.logic.rewrites.stored import rejoin_facts

_CHILD = "transrun.backends.prolog.child"


class PrologBackend(Backend):
    """Its templates are `prolog/`, with what differs in `NAME/engine.pl.j2`."""

    uses_folder = True

    @abstractmethod
    def child_arguments(self) -> list[str]: ...

    def start(self, limits: Limits) -> Session:
        arguments = self.child_arguments()
        return PrologSession(self, lambda: Worker(self.title, _CHILD, arguments, limits))

    def write(self, plan: Plan) -> str:
        program = rejoin_facts(plan.program)
        names = Names()
        writer = Writer(lambda predicate: names.get(predicate.name), tabled_predicates(program))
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
            used=plan.operations,
            letters=letters(plan),
            occurs_check=plan.occurs_check,
        )
