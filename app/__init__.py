"""Run rule knowledge bases on XSB, SWI-Prolog and clingo, with the same answers on each.

>>> import transrun
>>> with transrun.loads("age(ann 40) age(bob 9)", backend="clingo") as kb:
...     [(answer["who"].name, answer["years"]) for answer in kb.ask("age(?who ?years)")]
[('ann', 40), ('bob', 9)]
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from transrun.knowledge import KnowledgeBase, load, loads
    from transrun.logic.diagnostics import BackendError, InputError, LimitError, TransrunError
    from transrun.results import Answer, CutOffError, Result
    from transrun.translation import translate
    from transrun.translators.outcome import ClashError, Verdict
    from transrun.values import Constant, Function, Literal, Unbound

__all__ = [
    "Answer",
    "BackendError",
    "ClashError",
    "Constant",
    "CutOffError",
    "Function",
    "InputError",
    "KnowledgeBase",
    "LimitError",
    "Literal",
    "Result",
    "TransrunError",
    "Unbound",
    "Verdict",
    "load",
    "loads",
    "translate",
]

_MODULES = (
    "logic.diagnostics",
    "translators.outcome",
    "values",
    "results",
    "knowledge",
    "translation",
)


def __getattr__(name: str) -> object:
    """Import on first use: an engine's worker imports this package too, and needs none of it."""
    for each in _MODULES if name in __all__ else ():
        module = import_module(f"transrun.{each}")
        if hasattr(module, name):
            return getattr(module, name)
    raise AttributeError(f"module 'transrun' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
