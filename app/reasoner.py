"""Joins a translator to the backends. The Python API and the command line both stand on it."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from transrun.backends.base import Backend, Session
from transrun.backends.memory import default_memory, parse_size
from transrun.backends.registry import BUILT_IN, get_backend
from transrun.logic.deadline import time_limit
from transrun.logic.diagnostics import BackendError, Diagnostic, InputError, LimitError
from transrun.logic.plan import Plan, make_plan
from transrun.logic.program import Program
from transrun.logic.source import Source
from transrun.results import Result
from transrun.settings import Settings

if TYPE_CHECKING:
    from transrun.translators.psoa.translator import Question

T = TypeVar("T")


class Reasoner:
    """Call its methods within `headroom`. With `start`, the engine starts at once."""

    def __init__(self, sources: Sequence[Source], settings: Settings, start: bool = True) -> None:
        if not sources:
            raise InputError("no knowledge base is given", hint="name at least one file")
        self._settings = settings
        size = settings.max_memory
        self._max_memory = default_memory() if size is None else parse_size(size)
        self._backends = settings.backends()
        self._sessions: dict[str, Session] = {}
        try:
            if start:
                self._session(self._backends[0])
            # Imported here, so that the engine can start meanwhile.
            from transrun.translators.psoa.translator import PsoaTranslator

            self.translator = PsoaTranslator(sources, settings.options)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        while self._sessions:
            self._sessions.popitem()[1].close()

    def answer(self, question: "Question") -> Result:
        def solve(backend: Backend, plan: Plan) -> Result:
            try:
                solutions = self._session(backend).solve(plan)
            except LimitError as error:
                raise _pointing_at_growth(error, plan) from None
            notes = list(question.notes)
            if solutions is None:
                message = "the knowledge base has no stable model, so nothing follows from one"
                notes.append(Diagnostic(message, hint="leave out --semantics", severity="warning"))
            names = plan.program.queries[0].variables
            return Result(question.text, names, solutions or (), backend.name, notes)

        with time_limit(self._settings.timeout):
            return self._on_first_able(self._program([question]), solve)

    def write(self, questions: Sequence["Question"]) -> str:
        """A program that prints the answers; without questions, the whole knowledge base."""
        with time_limit(self._settings.timeout):
            return self._on_first_able(self._program(questions), lambda b, plan: b.write(plan))

    def _program(self, questions: Sequence["Question"]) -> Program:
        return self.translator.program(questions, whole=self._settings.semantics != "well-founded")

    def _session(self, backend: Backend) -> Session:
        if backend.name not in self._sessions:
            self._sessions[backend.name] = backend.start(self._max_memory)
        return self._sessions[backend.name]

    def _on_first_able(self, program: Program, use: Callable[[Backend, Plan], T]) -> T:
        refusals = []
        for backend in self._backends:
            try:
                return use(backend, self._plan(program, backend))
            except BackendError as refusal:
                refusals.append(refusal.diagnostic)
        message, origin, hint, _ = refusals[0]
        tried = [backend.capabilities for backend in self._backends]
        others = (get_backend(name) for name in BUILT_IN)
        able = [b.name for b in others if b.capabilities not in tried and self._can(program, b)]
        hints = [hint] * bool(hint) + [f"try --backend {' or '.join(able)}"] * bool(able)
        raise BackendError(f"{self._backends[0].name}: {message}", origin, ", or ".join(hints))

    def _plan(self, program: Program, backend: Backend) -> Plan:
        return make_plan(program, backend.capabilities, self._settings.semantics)

    def _can(self, program: Program, backend: Backend) -> bool:
        try:
            self._plan(program, backend)
        except BackendError:
            return False
        return True


def _pointing_at_growth(error: LimitError, plan: Plan) -> LimitError:
    message = error.diagnostic.message
    if plan.growing is None:
        return LimitError(message, hint="raise the limit, or bind more of the query's arguments")
    hint = "give the rule a bound or bind more of the query's arguments; or raise the limit"
    return LimitError(
        f"{message}; this rule can build terms or numbers without end", plan.growing, hint
    )
