"""Answers that are all simply true, as columns. Printing them makes no object for each."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat
from operator import add, floordiv, mod, mul
from typing import NamedTuple

from transrun.logic.terms import Term, sort_key


class Sheet(NamedTuple):
    terms: Sequence[Sequence[Term]]
    texts: Sequence[Sequence[str]]

    def lines(
        self, labels: Sequence[str], end: str = "", quote: Callable[[str], str] | None = None
    ) -> Iterator[str]:
        """For each row, each text after its label."""
        template = "".join(f"{label.replace('%', '%%')}%s" for label in labels) + end
        columns: Iterable[Iterable[str]] = (
            [map(quote, c) for c in self.texts] if quote else self.texts
        )
        return map(template.__mod__, zip(*columns, strict=True))


def sorted_sheet(columns: Sequence[Sequence[Term]], spell: Callable[[Term], str]) -> Sheet:
    """Its distinct rows in order. A row is sorted as one number, whose digits are ranks."""
    ranked = [_ranked(each, spell) for each in columns]
    if len(columns) == 1:
        return Sheet([ranked[0][0]], [ranked[0][1]])
    keys: Iterable[int] = map(ranked[0][2].__getitem__, columns[0])
    for column, (terms, _, ranks) in zip(columns[1:], ranked[1:], strict=True):
        keys = map(add, map(mul, keys, repeat(len(terms))), map(ranks.__getitem__, column))
    rest = sorted(set(keys))
    digits = []
    for terms, _, _ in reversed(ranked[1:]):
        digits.append(list(map(mod, rest, repeat(len(terms)))))
        rest = list(map(floordiv, rest, repeat(len(terms))))
    pairs = list(zip(ranked, [rest, *reversed(digits)], strict=True))
    return Sheet(
        [list(map(terms.__getitem__, each)) for (terms, _, _), each in pairs],
        [list(map(texts.__getitem__, each)) for (_, texts, _), each in pairs],
    )


def _ranked(
    column: Sequence[Term], spell: Callable[[Term], str]
) -> tuple[list[Term], list[str], dict[Term, int]]:
    """One term for each text, those texts in order, and the rank of every term."""
    distinct = list(set(column))
    spelled = list(map(spell, distinct))
    terms = dict(zip(spelled, distinct, strict=True))
    has_numbers = set(map(type, distinct)) != {str}
    texts = sorted(terms, key=(lambda text: sort_key(terms[text], text)) if has_numbers else None)
    rank = dict(zip(texts, range(len(texts)), strict=True)).__getitem__
    return (
        [*map(terms.__getitem__, texts)],
        texts,
        dict(zip(distinct, map(rank, spelled), strict=True)),
    )
