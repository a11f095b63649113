"""What a translator makes of an engine's answers."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from transrun.logic.program import Solution


class Outcome(NamedTuple):
    """Answers to a PSOA query, in any order; `None` if there is no stable model."""

    variables: tuple[str, ...]
    solutions: list[Solution] | None


class RdfOutcome(NamedTuple):
    """Answers to a SPARQL query, in order. A value is N-Triples text, or `None` if unbound."""

    form: Literal["select", "ask", "construct"]
    variables: tuple[str, ...]
    rows: Sequence[tuple[str | None, ...]]
