"""Many answers, held by column, so that no object is made for each of them."""

from collections.abc import Iterator, Sequence
from typing import overload

from transrun.logic.program import Row, Solution
from transrun.logic.terms import Constant


class Columns(Sequence[Solution]):
    """True answers that hold only constants. There is at least one column; rows may repeat."""

    def __init__(self, columns: Sequence[Sequence[Constant]]) -> None:
        self.columns = columns

    def rows(self) -> Iterator[Row]:
        return zip(*self.columns, strict=True)

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Solution]:
        return map(Solution, self.rows())

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> "Columns": ...
    def __getitem__(self, index: int | slice) -> "Solution | Columns":
        if isinstance(index, slice):
            return Columns([each[index] for each in self.columns])
        return Solution(tuple([each[index] for each in self.columns]))
