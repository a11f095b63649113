"""Facts that stay where they are, until an engine needs them."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator

from transrun.logic.terms import Numbers, Term


class ExternalRows(Collection[tuple[Term, ...]], ABC):
    """Rows of constants. Planning never reads them; an engine that knows no better reads all."""

    @abstractmethod
    def __len__(self) -> int:
        """An estimate will do, but it is 0 only if there is no row."""

    @abstractmethod
    def __iter__(self) -> Iterator[tuple[Term, ...]]: ...

    @property
    @abstractmethod
    def numbers(self) -> Numbers:
        """The largest integer may be overstated, and so may the presence of a float."""

    def __contains__(self, row: object) -> bool:
        return any(each == row for each in self)
