"""What the worker, which is Spark's driver, does for a session."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from transrun.backends.spark.engine import Engine
from transrun.backends.spark.frames import Frame
from transrun.backends.spark.keys import Coder, built, term_of
from transrun.backends.spark.rows import Recipe
from transrun.backends.sql.script import Script
from transrun.logic.terms import Term


class Stream(NamedTuple):
    size: int
    rows: Iterator[Any]


class Driver(Engine):
    def __init__(self, spark: Any, coder: Coder) -> None:
        super().__init__(spark, coder)
        self._made: dict[str, Frame] = {}

    def frame(self, recipe: Recipe) -> Frame:
        if recipe.name not in self._made:
            self._made[recipe.name] = recipe.make(self)
        return self._made[recipe.name]

    def load(self, name: str, width: int, rows: Recipe | Sequence[Sequence[Term]]) -> None:
        self.facts.add(name, width, self.frame(rows) if isinstance(rows, Recipe) else rows)

    def drop(self, name: str) -> None:
        self.facts.drop(name)

    def terms(self, rows: Frame, width: int) -> Stream:
        """Of rows whose size is exact."""
        keys = self.lexicon.keys(rows, width)
        return Stream(rows.size, (tuple([term_of(key, built) for key in row]) for row in keys))

    def solutions(self, script: Script, width: int) -> Stream:
        """Pairs of a row, and whether it is undefined."""
        (sides,) = self.answer(script)
        rows = (
            (row, bool(n)) for n, side in enumerate(sides) for row in self.terms(side, width)[1]
        )
        return Stream(sum(side.size for side in sides), rows)
