"""Stream RDF files into a draft, a batch at a time."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from transrun.backends.duckdb.fragments import as_select
from transrun.store.contents import Contents
from transrun.store.draft import Draft
from transrun.translators.inputs import RdfInput
from transrun.translators.rdf.graph import IMPORTS, ONTOLOGY, VERSION, Graph, Pairs
from transrun.translators.rdf.syntaxes import Statement
from transrun.translators.rdf.triples import Triples

_BATCH = 100_000


class Staging(Graph):
    """It keeps only the triples that imports are resolved by.

    Blank nodes have no names, so a file's are known by the file. The triples that hold them are
    added once for each file, and are removed with it.
    """

    def __init__(self, draft: Draft, contents: Contents, removing: bool) -> None:
        super().__init__()
        self._draft, self._contents, self._removing = draft, contents, removing
        self._blanks = self._numbered()
        self._file = 0
        self.declared = dict(contents.prefixes)
        self.dropped: list[tuple[int, int]] = []
        """Ranges of blank nodes whose triples are not to be in the store."""

    def _numbered(self) -> Iterator[str]:
        while True:
            self._contents.blanks += 1
            yield f"_:b{self._contents.blanks}"

    def parse(self, file: RdfInput, with_known_prefixes: bool = False) -> Pairs:
        contents, first = self._contents, self._contents.blanks + 1
        self._file += 1
        pairs = super().parse(file)
        if contents.blanks >= first:
            with file.open() as stream:
                digest = hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]
            if digest in contents.blank_ranges:
                self.dropped.append((first, contents.blanks))
                self.dropped += [contents.blank_ranges.pop(digest)] if self._removing else []
            elif not self._removing:
                contents.blank_ranges[digest] = first, contents.blanks
        return pairs

    def _collect(self, statements: Iterable[Statement], file: RdfInput) -> Pairs:
        draft, header = self._draft, defaultdict(list)
        draft.run(f"DELETE FROM scratch.triples WHERE file = {self._file}")  # of an earlier try
        ids: defaultdict[str, int] = defaultdict(draft.new_id)
        batch: list[list[int]] = [[], [], []]
        for columns in self._columns(statements, file):
            for codes, column in zip(batch, columns, strict=True):
                codes += map(ids.__getitem__, column)
            if ONTOLOGY in ids or IMPORTS in ids or VERSION in ids:
                for s, p, o in zip(*columns, strict=True):
                    if o == ONTOLOGY or p in (IMPORTS, VERSION):
                        header[p].append((s, o))
            if len(batch[0]) >= _BATCH:
                self._send(ids, batch)
        self._send(ids, batch)
        return dict(header)

    def _send(self, ids: dict[str, int], batch: Sequence[list[int]]) -> None:
        if ids:
            self._draft.stage(ids)
            self._draft.run(
                f"INSERT INTO scratch.triples SELECT {self._file}, * FROM ({as_select(batch)})"
            )
        ids.clear()
        for each in batch:
            each.clear()


def ontologies(graph: Triples) -> list[str]:
    named = graph.typed({ONTOLOGY}) if ONTOLOGY in graph.classes() else ()
    return [*(s for s, _ in named), *(o for _, o in graph.pairs.get(VERSION, ()))]
