"""How source text is to be read and translated."""

from dataclasses import dataclass
from os import PathLike
from typing import Literal

from transrun.logic.diagnostics import BackendError, InputError

DIALECTS = ("auto", "2015", "1.x")
LOGICS = ("none", "rdfs", "pdstar", "rl")
"""From the weakest to the strongest."""
MAPPINGS = ("specialised", "paper")


@dataclass(frozen=True)
class Options:
    dialect: Literal["auto", "2015", "1.x"] = "auto"
    mapping: Literal["specialised", "paper"] = "specialised"
    logic: str | None = None
    """For RDF. Unless it is given, the files and their imports decide."""
    static_only: bool = False
    undifferentiated: bool = False
    explicit_locals: bool = False
    require_forall: bool = False
    check_tuple_order: bool = False
    catalogs: tuple[str | PathLike[str], ...] = ()
    allow_network: bool = False

    def __post_init__(self) -> None:
        if self.logic == "shiq":
            raise BackendError("this version has no SHIQ reasoner", hint="use --logic rl")
        for name, known in (("dialect", DIALECTS), ("mapping", MAPPINGS), ("logic", LOGICS)):
            if getattr(self, name) not in known and (name != "logic" or self.logic):
                hint = f"choose from {', '.join(known)}"
                raise InputError(f"unknown {name} {getattr(self, name)!r}", hint=hint)
