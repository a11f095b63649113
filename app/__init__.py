"""Run rules and ontologies on several logic engines, with the same answers on each.

>>> import transrun
>>> with transrun.loads("age(ann 40) age(bob 9)", backend="clingo") as kb:
...     [(answer["who"].name, answer["years"]) for answer in kb.ask("age(?who ?years)")]
[('ann', 40), ('bob', 9)]
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from transrun.explanation import Explanation
    from transrun.knowledge import KnowledgeBase, load, loads
    from transrun.logic.diagnostics import BackendError, InputError, LimitError, TransrunError
    from transrun.results import Answer, CutOffError, Result
    from transrun.translation import translate
    from transrun.translators.outcome import ClashError, Verdict
    from transrun.translators.proof import Proof
    from transrun.values import Constant, Function, Literal, Unbound

__all__ = [
    "Answer",
    "BackendError",
    "ClashError",
    "Constant",
    "CutOffError",
    "Explanation",
    "Function",
    "InputError",
    "KnowledgeBase",
    "LimitError",
    "Literal",
    "Proof",
    "Result",
    "TransrunError",
    "Unbound",
    "Verdict",
    "load",
    "loads",
    "translate",
]

_MODULES = {
    "explanation": "Explanation",
    "knowledge": "KnowledgeBase load loads",
    "logic.diagnostics": "BackendError InputError LimitError TransrunError",
    "results": "Answer CutOffError Result",
    "translation": "translate",
    "translators.outcome": "ClashError Verdict",
    "translators.proof": "Proof",
    "values": "Constant Function Literal Unbound",
}


def __getattr__(name: str) -> object:
    """Import on first use: an engine's worker imports this package too, and needs none of it."""
    for module, names in _MODULES.items():
        if name in names.split():
            return getattr(import_module(f"transrun.{module}"), name)
    raise AttributeError(f"module 'transrun' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
