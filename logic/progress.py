"""One line that says what is going on, on a terminal only."""

import sys

from transrun.logic.diagnostics import printable


def progress(text: str) -> None:
    """It replaces the last one; an empty text clears it."""
    if sys.stderr and sys.stderr.isatty():
        print(f"\r\x1b[K{printable(text)[:79]}", end="", file=sys.stderr, flush=True)
