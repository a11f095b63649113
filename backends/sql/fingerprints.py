"""Tell when a step would compute what an earlier script's did."""

import re
from collections.abc import Callable
from hashlib import sha256

from transrun.backends.sql.script import Alternation, Stratum, relations_of


class Fingerprints:
    """Of one script's steps, in order. They are equal for the same SQL on the same inputs.

    `written` puts in the constants. A table of facts must never change under its name.
    """

    def __init__(self, written: Callable[[str], str], native: bool) -> None:
        self._written = written
        self._native = native
        self._known: dict[str, str] = {}

    def of(self, step: Stratum | Alternation) -> str:
        relations, known = relations_of(step), self._known
        texts = sorted(f"{r.name} {self._written(s.sql)}" for r in relations for s in r.selects)
        text = re.sub(r"\w+", lambda word: known.get(word[0], word[0]), ";".join(texts))
        is_checked = self._native and any(s.needs for each in relations for s in each.selects)
        mark = sha256(f"{is_checked} {text}".encode()).hexdigest()
        known |= {each.name: f"{each.name}@{mark}" for each in relations}
        return mark
