"""`--parquet`: let the executors write a query's answers."""

import os
import shutil
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Protocol

from transrun.backends.base import Session
from transrun.backends.spark.session import SparkSession
from transrun.cluster.files import split_parquet
from transrun.cluster.writing import Form, PsoaForm, write
from transrun.logic.diagnostics import BackendError, InputError
from transrun.logic.plan import Plan
from transrun.logic.program import Program
from transrun.translators.psoa.translator import PsoaTranslator, Question

_TAKES = "--parquet takes a PSOA query, or a SPARQL SELECT of one basic graph pattern"
_SHARED = "every executor must see this folder at the same path"


class _Reasoner(Protocol):
    @property
    def translator(self) -> Any: ...

    def limited(self) -> AbstractContextManager[None]: ...

    def run(self, program: Program, use: Callable[[Session, Plan], int]) -> int: ...


def require_new(folder: str) -> Path:
    path = Path(folder).absolute()
    if "://" in folder:
        raise InputError(f"{folder} is no path", hint="name a folder that all machines share")
    if os.path.lexists(path):
        raise InputError(f"{folder or '.'} exists already", hint="name a new folder")
    if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise InputError(f"cannot write {folder}", hint=f"check {path.parent} and its rights")
    return path


def write_answers(reasoner: _Reasoner, question: Any, folder: str) -> int:
    """Returns how many there are. The folder appears only when all of them are in it."""
    translator, target = reasoner.translator, require_new(folder)
    if not isinstance(translator, PsoaTranslator):
        raise BackendError(f"{_TAKES}, over files", hint="leave it out to print the answers")
    draft = target.with_name(f"transrun-draft-{os.urandom(6).hex()}")

    def deliver(session: Session, plan: Plan) -> int:
        assert isinstance(session, SparkSession)
        return session.deliver(plan, write, form, str(draft))

    try:
        with reasoner.limited():
            program = translator.program([question])
            form = _form(translator, question, program)
            size = reasoner.run(program, deliver)
        if sum(len(piece.span) for piece in split_parquet(str(draft))[1]) != size:
            raise BackendError(f"not all answers have arrived in {folder}", hint=_SHARED)
        draft.rename(require_new(folder))
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}", hint=_SHARED) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return size


def _form(translator: Any, question: Any, program: Program) -> Form:
    closure = getattr(translator, "closure", None)
    if isinstance(question, Question):
        return PsoaForm(program.queries[0].variables, closure.equality if closure else None)
    from transrun.cluster.sparql import sparql_form

    if not (form := sparql_form(question, translator.closure)):
        raise BackendError(_TAKES, hint="leave it out to print the answers")
    return form
