"""An open knowledge base: read once, and asked any number of times."""

from collections.abc import Sequence
from os import PathLike
from threading import Lock
from typing import Self, Unpack

from transrun.logic.diagnostics import InputError
from transrun.logic.headroom import headroom
from transrun.logic.reader import read_source
from transrun.logic.source import Source
from transrun.reasoner import Reasoner
from transrun.results import Result
from transrun.settings import Keywords, Settings


class KnowledgeBase:
    """Made by `load` or `loads`. Close it, or use `with`, to stop its engine."""

    def __init__(self, sources: Sequence[Source], settings: Settings) -> None:
        self._lock = Lock()
        self._closed = False
        with headroom():
            self._reasoner = Reasoner(sources, settings)
        self.notes = [str(note) for note in self._reasoner.translator.notes]
        """Warnings and notes about the knowledge base."""

    def ask(self, query: str) -> Result:
        """All answers to a query. After an error, the next query is answered as usual."""
        with self._lock, headroom():
            if self._closed:
                raise ValueError("the knowledge base is closed")
            return self._reasoner.answer(self._reasoner.translator.parse(Source("<query>", query)))

    def close(self) -> None:
        self._closed = True
        self._reasoner.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def load(*paths: str | PathLike[str], **options: Unpack[Keywords]) -> KnowledgeBase:
    """Open the files as one knowledge base. docs/python.md lists the options."""
    return KnowledgeBase([read_source(path) for path in paths], Settings.of_keywords(options))


def loads(text: str, language: str = "psoa", **options: Unpack[Keywords]) -> KnowledgeBase:
    """Open a text as a knowledge base. Its imports are relative to the working folder."""
    if language != "psoa":
        raise InputError(f"unknown language {language!r}", hint="the languages are: psoa")
    return KnowledgeBase([Source("<text>", text)], Settings.of_keywords(options))
