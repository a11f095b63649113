"""A graph as the OWL reader looks at it: by subject, by type, as lists, and back in its files."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from transrun.logic.diagnostics import InputError
from transrun.logic.source import Origin, Source
from transrun.translators.iris import ending
from transrun.translators.rdf.graph import Graph
from transrun.translators.rdf.lists import LIST_HINT, list_members
from transrun.translators.rdf.terms import PREFIXES, TYPE, iri, is_blank

SWRL = "<http://www.w3.org/2003/11/swrl#"

_RESERVED = tuple(f"<{namespace}" for namespace in PREFIXES.values())
_ORDINARY = re.compile(
    rf"<{PREFIXES['rdf']}(value|subject|predicate|object|_\d+|Statement|Bag|Seq|Alt)>"
    rf"|<{PREFIXES['rdfs']}member>"
)


def vocabulary(prefix: str, names: str) -> list[str]:
    return [iri(f"{prefix}:{name}") for name in names.split()]


def is_reserved(term: str) -> bool:
    """Does the name belong to RDF or OWL, and mean more there than a user's name would?"""
    return term.startswith(_RESERVED) and not _ORDINARY.fullmatch(term)


class Triples:
    """A property or a type is given here by its short name, such as `owl:onProperty`."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.by_type: defaultdict[str, list[tuple[str]]] = defaultdict(list)
        for subject, kind in graph.pairs.get(TYPE, ()):
            self.by_type[kind].append((subject,))
        self._indexes: dict[str, dict[str, list[str]]] = {}

    def pairs(self, name: str) -> list[tuple[str, str]]:
        return list(dict.fromkeys(self.graph.pairs.get(iri(name), ())))

    def typed(self, *names: str) -> dict[str, None]:
        return {each: None for name in names for (each,) in self.by_type.get(iri(name), ())}

    def index(self, name: str) -> dict[str, list[str]]:
        if name not in self._indexes:
            found = self._indexes[name] = {}
            for subject, value in self.pairs(name):
                found.setdefault(subject, []).append(value)
        return self._indexes[name]

    def objects(self, subject: str, name: str) -> list[str]:
        return self.index(name).get(subject, [])

    def items(self, cell: str, owner: str, name: str) -> list[str]:
        """The list that begins at `cell`, which is a value of the property `name` of `owner`."""

        def broken(fault: str) -> InputError:
            return self.error(f"the list after {name} {fault}", owner, name, LIST_HINT)

        return list_members(cell, self.objects, broken)

    def members(self, node: str) -> Iterator[list[str]]:
        for name in ("owl:members", "owl:distinctMembers"):
            for cell in self.objects(node, name):
                yield self.items(cell, node, name)

    def error(self, message: str, subject: str, name: str, hint: str) -> InputError:
        owner = self.named_near(subject)
        return InputError(message + self.about(owner), self.place(owner, name), hint)

    def about(self, subject: str) -> str:
        return "" if is_blank(subject) else f", in an axiom about {self.short(subject)}"

    def short(self, term: str) -> str:
        """For a message, which need not parse back; so any letter may follow a prefix."""
        for prefix, namespace in self._prefixes:
            local = term[len(namespace) + 1 : -1]
            if term.startswith(f"<{namespace}") and re.fullmatch(r"[\w-]+", local):
                return f"{prefix}:{local}"
        return term

    def named_near(self, node: str) -> str:
        """For a blank node, the name whose description holds it, if there is one."""
        seen = {node}
        while is_blank(node) and (holder := self._holders.get(node)) and holder not in seen:
            seen.add(node := holder)
        return node

    def place(self, subject: str, name: str) -> Origin | None:
        """Roughly where a triple is written: the parsers do not say. This searches the files."""
        relation = re.compile(rf"(?<![/:\w])(?:[\w/:.]*[:#])?{re.escape(ending(name))}", re.I)
        local = re.escape(ending(subject))
        described = rf"""(?:(?:about|ID)\s*=\s*["']|^)(?:[^\s"'(]*[:#/])?{local}(?![\w-])"""
        mentioned = rf"""[:#/"']{local}(?![\w-])"""
        for pattern in () if is_blank(subject) else (described, mentioned):
            for source in self._sources:
                if named := re.search(pattern, source.text, re.MULTILINE):
                    found = relation.search(source.text, named.start())
                    return source.at((found or named).start())
        for source in self._sources:
            if found := relation.search(source.text):
                return source.at(found.start())
        return None

    @cached_property
    def _prefixes(self) -> list[tuple[str, str]]:
        return [*PREFIXES.items(), *self.graph.prefixes.items()]

    @cached_property
    def _holders(self) -> dict[str, str]:
        schema = (pairs for name, pairs in self.graph.pairs.items() if is_reserved(name))
        return {o: s for pairs in schema for s, o in pairs if o[0] == "_"}

    @cached_property
    def _sources(self) -> list[Source]:
        return [file.source() for file in self.graph.files]
