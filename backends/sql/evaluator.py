"""Run a script's steps: semi-naively within a stratum, and in turns round a negation."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import count

from transrun.backends.sql.script import Alternation, Relation, Select, Stratum


class InexactError(Exception):
    """A number has left the range in which SQL's own arithmetic is right."""


class Evaluator(ABC):
    """Relations grow in numbered rounds. One that is not in `sizes` is empty."""

    def __init__(self) -> None:
        self.sizes: dict[str, int] = {}
        self.widths: dict[str, int] = {}
        self.round = 0

    @abstractmethod
    def add(self, relation: Relation, selects: Sequence[Select], since: int) -> int:
        """Meet the selects' needs, and add their rows in this round. Returns how many were new.

        `new_R` holds the rows that R got in round `since` or later.
        """

    def finish(self, stratum: Stratum, passes: int) -> bool:
        """Complete a recursion in one query, and set `sizes`, if that is better by now."""
        return False

    def run(self, steps: Iterable[Stratum | Alternation]) -> None:
        for step in steps:
            if isinstance(step, Stratum):
                self._complete(step)
                continue
            true = {each.name: each.width for stratum in step.true for each in stratum.relations}
            self.widths |= true
            self.sizes = {name: size for name, size in self.sizes.items() if name not in true}
            before = None
            while before != (before := [self.sizes.get(name) for name in true]):
                self.run([*step.possible, *step.true])

    def is_live(self, select: Select) -> bool:
        return all(name in self.sizes for name in select.reads)

    def _complete(self, stratum: Stratum) -> None:
        for relation in stratum.relations:
            self.sizes.pop(relation.name, None)
            self.widths[relation.name] = relation.width
        is_recursive = any(select.new for each in stratum.relations for select in each.selects)
        shown: dict[str, int] = {}  # the round in which each relation last looked at the others
        grew: dict[str, int] = {}
        for passes in count():
            if is_recursive and self.finish(stratum, passes):
                return
            first = self.round + 1
            for relation in stratum.relations:
                since = shown.get(name := relation.name, 0)
                due = [
                    each
                    for each in relation.selects
                    if (grew.get(each.new, -1) >= since if each.new else not passes)
                    and self.is_live(each)
                ]
                shown[name] = self.round = self.round + 1
                if due and (added := self.add(relation, due, since)):
                    self.sizes[name] = self.sizes.get(name, 0) + added
                    grew[name] = self.round
            if not is_recursive or max(grew.values(), default=0) < first:
                return
