"""A file's table, read in full."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from transrun.logic.source import Source

Value: TypeAlias = str | int | float | Decimal | None


@dataclass
class Sheet:
    names: list[str]
    columns: Sequence[Sequence[Value]]
    source: Source
    offsets: Sequence[int]
    """Where each row begins."""

    def values(self, column: int, kind: str) -> Sequence[Value]:
        """For a column of this type."""
        return self.columns[column]


def quoted(value: object) -> str:
    """For a message."""
    text = str(value)
    return f'"{text[:40]}{"..." * (len(text) > 40)}"'
