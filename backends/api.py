"""All that a backend in another package may import. docs/backends.md explains each name."""

from transrun.backends.base import Backend, Session
from transrun.backends.child import serve
from transrun.backends.meter import note_memory, phase
from transrun.backends.worker import Worker
from transrun.logic.capabilities import Capabilities
from transrun.logic.deadline import check_deadline
from transrun.logic.diagnostics import BackendError, LimitError
from transrun.logic.operations import FAILURES, MEANINGS
from transrun.logic.plan import Plan
from transrun.logic.program import Atom, Builtin, Negation, Predicate, Rule, Solution, Table
from transrun.logic.rewrites.alternation import possibly
from transrun.logic.rewrites.demand import UNBOUND
from transrun.logic.terms import Compound, Real, Term, Var, open_variable

__all__ = [
    "FAILURES",
    "MEANINGS",
    "UNBOUND",
    "Atom",
    "Backend",
    "BackendError",
    "Builtin",
    "Capabilities",
    "Compound",
    "LimitError",
    "Negation",
    "Plan",
    "Predicate",
    "Real",
    "Rule",
    "Session",
    "Solution",
    "Table",
    "Term",
    "Var",
    "Worker",
    "check_deadline",
    "note_memory",
    "open_variable",
    "phase",
    "possibly",
    "serve",
]
