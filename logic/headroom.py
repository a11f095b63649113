"""Interpreter settings that large or deeply nested input needs, held only while we work."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

MAX_NESTING = 1000
"""How deeply brackets may nest in a source text."""

_FRAMES = 25 * MAX_NESTING
_lock = Lock()
_saved: list[tuple[int, int, bool]] = []


@contextmanager
def headroom() -> Iterator[None]:
    """Allow deep recursion and long integers, and pause the cycle collector.

    Facts hold no cycles, and the collector's passes over them would make loading superlinear.
    Calls may overlap across threads: the last one to leave restores what the first one found.
    """
    with _lock:
        _saved.append((sys.getrecursionlimit(), sys.get_int_max_str_digits(), gc.isenabled()))
        sys.setrecursionlimit(max(_FRAMES, sys.getrecursionlimit()))
        sys.set_int_max_str_digits(0)
        gc.disable()
    try:
        yield
    finally:
        with _lock:
            frames, digits, collecting = _saved.pop()
            sys.setrecursionlimit(frames)
            sys.set_int_max_str_digits(digits)
            if collecting:
                gc.enable()
