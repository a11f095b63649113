"""The triples as they were given, and reading them from files and their imports."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import replace
from itertools import count, islice
from operator import itemgetter
from pathlib import Path

from transrun.logic.diagnostics import Diagnostic, InputError
from transrun.logic.progress import progress
from transrun.logic.source import Source
from transrun.translators.imports import Resolver, fetch
from transrun.translators.inputs import RdfInput
from transrun.translators.rdf.syntaxes import Document, Statement
from transrun.translators.rdf.terms import PREFIXES, TYPE, iri
from transrun.translators.rdf.triples import Pair, Triples
from transrun.translators.rl.values import HeldValues

Pairs = dict[str, list[tuple[str, str]]]

_CHUNK = 1000
_REPORT_EVERY = 100 * _CHUNK
ONTOLOGY, VERSION, IMPORTS = map(iri, ("owl:Ontology", "owl:versionIRI", "owl:imports"))


class Graph(Triples):
    """Subjects and objects by property. A list is replaced when it changes, never altered."""

    def __init__(self) -> None:
        self.pairs: Pairs = {}
        self.terms: dict[str, str] = {}
        """Each term once, so that equal terms share their text."""
        self.declared: dict[str, str] = {}
        self.notes: list[Diagnostic] = []
        self.files: list[RdfInput] = []
        self._blanks: Iterator[str] = (b for n in count(1) if (b := f"_:b{n}") not in self.terms)

    @property
    def prefixes(self) -> dict[str, str]:
        """The first file to declare one decides."""
        return self.declared | {p: each for p, each in PREFIXES.items() if p not in self.declared}

    def classes(self) -> set[str]:
        return set(map(itemgetter(1), self.pairs.get(TYPE, ())))

    def typed(self, classes: Set[str]) -> list[Pair]:
        return [each for each in self.pairs.get(TYPE, ()) if each[1] in classes]

    def values(self, as_floats: bool) -> HeldValues:
        return HeldValues(self.pairs, self.terms, as_floats)

    def names(self) -> Iterable[str]:
        return (*self.pairs, *self.terms)

    def load(self, files: Sequence[RdfInput], resolver: Resolver, met: Iterable[str] = ()) -> None:
        """Read the files, and then each `owl:imports` that none of those read so far meets.

        `met` are ontologies that need not be read.
        """
        done: set[Path | str] = set()
        ontologies = {namespace.rstrip("#") for namespace in PREFIXES.values()}
        ontologies.update(name[1:-1].rstrip("#/") for name in met)
        imports: list[tuple[str, RdfInput]] = []

        def read(file: RdfInput) -> None:
            pairs = self.parse(file)
            self.files.append(file)
            for each, new in pairs.items():
                self.pairs.setdefault(each, []).extend(new)
            named = [s for s, o in pairs.get(TYPE, ()) if o == ONTOLOGY]
            named += [o for _, o in pairs.get(VERSION, ())]
            ontologies.update(name[1:-1].rstrip("#/") for name in named)
            imports.extend((o[1:-1], file) for _, o in pairs.get(IMPORTS, ()))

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
        self.declared = document.prefixes | self.declared
        return pairs

    def _collect(self, statements: Iterable[Statement], file: RdfInput) -> Pairs:
        pairs: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        intern = self.terms.setdefault
        for subjects, properties, objects in self._columns(statements, file):
            rows = zip(map(intern, subjects, subjects), map(intern, objects, objects), strict=True)
            deque(map(list.append, map(pairs.__getitem__, properties), rows), maxlen=0)
        return dict(pairs)

    def _columns(
        self, statements: Iterable[Statement], file: RdfInput
    ) -> Iterator[tuple[Sequence[str], ...]]:
        """The subjects, properties and objects of some statements at a time."""
        blanks: dict[str, str] = {}
        rest, total = iter(statements), 0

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
            yield subjects, properties, objects
            total += len(chunk)
            if total % _REPORT_EVERY == 0:
                progress(f"{Path(file.name).name}: {total:,} triples")
        if total >= _REPORT_EVERY:
            progress("")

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
