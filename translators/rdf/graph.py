"""The triples as they were given, and reading them from files and their imports."""

import sys
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, islice
from pathlib import Path

from transrun.logic.diagnostics import Diagnostic, InputError
from transrun.logic.source import Source
from transrun.translators.imports import Resolver, fetch
from transrun.translators.inputs import RdfInput
from transrun.translators.rdf.syntaxes import Document, Statement
from transrun.translators.rdf.terms import PREFIXES, TYPE, RawTriple, iri

Pairs = dict[str, list[tuple[str, str]]]

_CHUNK = 1000
_REPORT_EVERY = 100 * _CHUNK
_ONTOLOGY = iri("owl:Ontology")


class Graph:
    """Subjects and objects by property. A list is replaced when it changes, never altered."""

    def __init__(self) -> None:
        self.pairs: Pairs = {}
        self.terms: dict[str, str] = {}
        """Each term once, so that equal terms share their text."""
        self._declared: dict[str, str] = {}
        self.notes: list[Diagnostic] = []
        self.files: list[RdfInput] = []
        self._blanks = (label for n in count(1) if (label := f"_:b{n}") not in self.terms)

    @property
    def prefixes(self) -> dict[str, str]:
        """The first file to declare one decides."""
        return self._declared | {p: each for p, each in PREFIXES.items() if p not in self._declared}

    def __iter__(self) -> Iterator[RawTriple]:
        return ((s, p, o) for p, pairs in self.pairs.items() for s, o in pairs)

    def load(self, files: Sequence[RdfInput], resolver: Resolver) -> None:
        """Read the files, and then each `owl:imports` that none of those read so far meets."""
        done: set[Path | str] = set()
        ontologies = {namespace.rstrip("#") for namespace in PREFIXES.values()}
        imports: list[tuple[str, RdfInput]] = []

        def read(file: RdfInput) -> None:
            pairs = self.parse(file)
            self.files.append(file)
            for each, new in pairs.items():
                self.pairs.setdefault(each, []).extend(new)
            named = [s for s, o in pairs.get(TYPE, ()) if o == _ONTOLOGY]
            named += [o for _, o in pairs.get(iri("owl:versionIRI"), ())]
            ontologies.update(name[1:-1].rstrip("#/") for name in named)
            imports.extend((o[1:-1], file) for _, o in pairs.get(iri("owl:imports"), ()))

        for file in sorted(files, key=lambda each: not each.shares_blanks):  # their labels stay
            if (path := Path(file.name).resolve()) not in done or file.shares_blanks:
                done.add(path)
                read(file)
        for name, importer in imports:
            if name.rstrip("#/") not in ontologies:
                ontologies.add(name.rstrip("#/"))
                if found := _imported(name, importer, resolver, done):
                    read(found)

    def parse(self, file: RdfInput, with_known_prefixes: bool = False) -> Pairs:
        """The triples of one document, with blank nodes of its own. They are not added."""
        if with_known_prefixes:  # on the first line, so that the others keep their numbers
            known = "".join(f"@prefix {name}: <{each}> . " for name, each in self.prefixes.items())
            file = replace(file, data=known.encode() + (file.data or b""))
        document = Document(file, self.notes)
        pairs = document.read(lambda statements: self._collect(statements, file))
        self._declared = document.prefixes | self._declared
        return pairs

    def _collect(self, statements: Iterable[Statement], file: RdfInput) -> Pairs:
        pairs: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        blanks: dict[str, str] = {}
        intern, rest, total = self.terms.setdefault, iter(statements), 0

        def own(term: str) -> str:
            if term.startswith("<<"):
                raise _triple_term(file.source())
            if term[0] != "_" or file.shares_blanks:
                return term
            return blanks.get(term) or blanks.setdefault(term, next(self._blanks))

        while chunk := list(islice(rest, _CHUNK)):
            subjects, properties, objects = zip(*chunk, strict=True)
            ends = "\n".join(("", *subjects, *objects))
            if "\n_" in ends or "\n<<" in ends:
                subjects, objects = zip(*[(own(s), own(o)) for s, _, o in chunk], strict=True)
            rows = zip(map(intern, subjects, subjects), map(intern, objects, objects), strict=True)
            deque(map(list.append, map(pairs.__getitem__, properties), rows), maxlen=0)
            total += len(chunk)
            if total % _REPORT_EVERY == 0:
                _progress(f"{Path(file.name).name}: {total:,} triples")
        if total >= _REPORT_EVERY:
            _progress("")
        return dict(pairs)

    def change(self, added: Pairs, removed: Pairs) -> set[str]:
        """Returns the properties whose triples are now different."""
        changed = set()
        for each in added.keys() | removed.keys():
            old, gone = dict.fromkeys(self.pairs.get(each, ())), set(removed.get(each, ()))
            new = {pair: None for pair in old if pair not in gone}
            new.update(dict.fromkeys(added.get(each, ())))
            if new.keys() != old.keys():
                self.pairs[each] = list(new)
                changed.add(each)
        self.terms.update((t, t) for pairs in added.values() for pair in pairs for t in pair)
        return changed


def _imported(
    name: str, importer: RdfInput, resolver: Resolver, done: set[Path | str]
) -> RdfInput | None:
    start = Source(importer.name, "").at(0)
    is_remote = importer.name.startswith(("http://", "https://"))
    try:
        location = resolver.locate(name, importer.name if is_remote else Path(importer.name), start)
        identity = location.resolve() if isinstance(location, Path) else location
        if identity in done:
            return None
        done.add(identity)
        found = fetch(location, start)
        if isinstance(found, Source):
            raise InputError(f"the import <{name}> is not RDF", start, f"check {location}")
    except InputError as error:
        message, origin, hint, _ = error.diagnostic
        if origin is not start:
            raise
        source = importer.source()
        line = source.text.rfind("mport", 0, source.text.find(name) % (len(source.text) + 1))
        hint = f"name its file on the command line, or {hint}"
        raise InputError(message, source.at(max(0, line - 1)), hint) from None
    return found


def _triple_term(source: Source) -> InputError:
    at = source.at(max(0, source.text.find("<<")))
    return InputError("triple terms (RDF 1.2) are not supported", at, "use rdf:Statement")


def _progress(text: str) -> None:
    if sys.stderr and sys.stderr.isatty():
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
