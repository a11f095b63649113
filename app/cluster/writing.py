"""What Spark does to write answers as Parquet: a column of text for each variable."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from transrun.backends.spark.frames import Frame, columns, union
from transrun.backends.spark.keys import built, keys_in, term_of
from transrun.backends.sql.script import Script
from transrun.logic.diagnostics import BackendError
from transrun.logic.program import Row
from transrun.logic.terms import variables
from transrun.translators.psoa.printer import spell
from transrun.translators.rl.equality import Equality

if TYPE_CHECKING:
    from transrun.backends.spark.driver import Driver


class Form(ABC):
    """How the answers of one query are written."""

    names: Sequence[str]

    def __init__(self, width: int, equality: Equality | None) -> None:
        self._width, self._equality = width, equality or Equality()

    @abstractmethod
    def texts(self, driver: "Driver", true: Frame, undefined: Frame) -> Frame:
        """In the columns c1, c2 and so on."""

    def _meanings(self, row: Any) -> Iterable[Row]:
        """Of a row of codes with its keys."""
        return self._equality.expand(tuple([term_of(k, built) for k in keys_in(row, self._width)]))


class PsoaForm(Form):
    def __init__(self, names: Sequence[str], equality: Equality | None) -> None:
        super().__init__(len(names), equality)
        truth = "truth"
        while truth in map(str.lower, names):
            truth += "_"
        self.names = [*names, truth]

    def texts(self, driver: "Driver", true: Frame, undefined: Frame) -> Frame:
        schema = f"{columns(len(self.names), 'c{} string')}, is_open boolean"
        sides = [
            driver.frames.map(
                driver.lexicon.with_keys(rows, self._width), partial(self._spelled, truth), schema
            )
            for rows, truth in ((true, "true"), (undefined, "undefined"))
            if rows.size
        ]
        if sides[1:] and driver.frames.query(_OPEN, {"answers": sides[0]}).head():
            message = "--parquet cannot write both undefined answers and ones with open values"
            raise BackendError(message, hint="leave it out to print the answers")
        return union(sides, len(self.names))

    def _spelled(self, truth: str, row: Any) -> Iterator[tuple[object, ...]]:
        for each in self._meanings(row):
            texts = (spell(term).encode(errors="backslashreplace").decode() for term in each)
            yield *texts, truth, bool(variables(each))


_OPEN = "SELECT 1 FROM answers WHERE is_open"  # it may make an undefined one true


def write(driver: "Driver", script: Script, form: Form, folder: str) -> int:
    ((true, undefined),) = driver.answer(script)
    rows = form.texts(driver, true, undefined)
    texts = f"SELECT {columns(len(form.names), 'CAST(c{} AS STRING)')} FROM answers"
    driver.frames.query(texts, {"answers": rows}).toDF(*form.names).write.parquet(f"file:{folder}")
    return rows.size
