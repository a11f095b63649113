"""Align two stages, and mark the words that a pass has taken out or put in.

>>> side_by_side("p(a)\\n", "o#p(a)\\n")
[([('p(a)\\n', False)], [('o#', True), ('p(a)\\n', False)])]
"""

import re
from difflib import SequenceMatcher
from itertools import groupby
from typing import TypeAlias

Side: TypeAlias = list[tuple[str, bool]]
"""Pieces of text, each with whether it is marked."""

_WORD = re.compile(r"\s*(?:[\w?]+(?:-\w+)*|:-|->|\S)")
_MAX_PAIRS = 400_000  # of words; matching is quadratic
_ALIKE = 0.4


def side_by_side(before: str, after: str, marks: bool = True) -> list[tuple[Side, Side]]:
    """Blocks of whole lines, each of which starts at the same height on both sides."""
    if not marks:
        return [([(before, False)], [(after, False)])]
    old, new = before.splitlines(keepends=True), after.splitlines(keepends=True)
    lines = SequenceMatcher(None, [*map(str.strip, old)], [*map(str.strip, new)], autojunk=False)
    blocks: list[tuple[Side, Side]] = []
    for tag, a, b, c, d in lines.get_opcodes():
        left, right = "".join(old[a:b]), "".join(new[c:d])
        blocks.append(([(left, False)], [(right, False)]) if tag == "equal" else _pair(left, right))
    return blocks


def _pair(left: str, right: str) -> tuple[Side, Side]:
    """Spaces do not count, since a longer formula is laid out anew."""
    old, new = _WORD.findall(left.rstrip()), _WORD.findall(right.rstrip())
    kept_old, kept_new = set[int](), set[int]()
    if len(old) * len(new) <= _MAX_PAIRS:
        words = SequenceMatcher(None, [*map(str.strip, old)], [*map(str.strip, new)], False)
        # Where most has changed, the brackets that happen to match only distract.
        matched = words.get_matching_blocks()
        if sum(each.size for each in matched) >= _ALIKE * min(len(old), len(new)):
            for a, b, size in matched:
                kept_old.update(range(a, a + size))
                kept_new.update(range(b, b + size))
    return _side(left, old, kept_old), _side(right, new, kept_new)


def _side(text: str, words: list[str], kept: set[int]) -> Side:
    pieces: Side = []
    for number, word in enumerate(words):
        space, marked = word[: len(word) - len(word.lstrip())], number not in kept
        joins = marked and number > 0 and number - 1 not in kept and "\n" not in space
        pieces += [(space, joins), (word.lstrip(), marked)]
    pieces.append((text[len(text.rstrip()) :], False))
    runs = groupby((each for each in pieces if each[0]), key=lambda each: each[1])
    return [("".join(piece for piece, _ in run), marked) for marked, run in runs]
