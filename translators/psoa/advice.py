"""Notes that explain a surprising answer: a misspelt name, or the choice of dialect."""

from collections.abc import Iterable, Iterator

from transrun.logic.diagnostics import Diagnostic, nearest
from transrun.logic.source import Origin
from transrun.logic.terms import Var
from transrun.translators.iris import ending
from transrun.translators.psoa.spelling import spell
from transrun.translators.psoa.syntax import (
    TOP,
    Atom,
    Clause,
    Document,
    Slot,
    Subclass,
    Term,
    Tuple,
)
from transrun.translators.psoa.traverse import atomics


class Stated:
    """The names that a knowledge base can conclude something about. Needs unnested atoms."""

    def __init__(self, document: Document) -> None:
        self._names: dict[str, set[Term]] = {"predicate": {TOP}, "slot": set()}
        self._lengths: dict[Term, set[int]] = {}
        for clause in document.clauses:
            for atomic in atomics(clause.head):
                for kind, name in _names(atomic):
                    self._names[kind].add(name)
                if isinstance(atomic, Atom):
                    self._lengths.setdefault(atomic.predicate, set()).update(_lengths(atomic))
        self._open = {k for k, names in self._names.items() if not all(map(_is_constant, names))}

    def symbols(self) -> set[str]:
        return {each for names in self._names.values() for each in names if isinstance(each, str)}

    def unknown(self, query: Clause) -> Iterator[Diagnostic]:
        reported: set[Term] = set()
        for atomic in atomics(query.body):
            for kind, name in _names(atomic):
                known = self._names[kind]
                if _is_constant(name) and kind not in self._open and name not in known | reported:
                    reported.add(name)
                    yield _unknown(kind, name, known, atomic.at)
            if isinstance(atomic, Atom) and atomic.oid is None and "predicate" not in self._open:
                yield from self._wrong_length(atomic)

    def _wrong_length(self, atom: Atom) -> Iterator[Diagnostic]:
        stated = self._lengths.get(atom.predicate)
        for length in _lengths(atom):
            if stated and length not in stated and isinstance(atom.predicate, str):
                counts = " or ".join(map(str, sorted(stated)))
                message = f"{spell(atom.predicate)} is stated with {counts} arguments, not {length}"
                yield Diagnostic(message, atom.at, severity="note")


def names_in(query: Clause) -> list[str]:
    """Of the classes, predicates and slots that a query asks about."""
    found = (name for atomic in atomics(query.body) for _, name in _names(atomic))
    return [name for name in found if isinstance(name, str)]


def _is_constant(term: Term) -> bool:
    return isinstance(term, str | int | float)


def _names(atomic: object) -> Iterator[tuple[str, Term]]:
    if isinstance(atomic, Subclass):
        yield from (("predicate", atomic.sub), ("predicate", atomic.sup))
    elif isinstance(atomic, Atom):
        yield "predicate", atomic.predicate
        yield from (("slot", each.name) for each in atomic.descriptors if isinstance(each, Slot))


def _lengths(atom: Atom) -> list[int]:
    return [len(each.terms) for each in atom.descriptors if isinstance(each, Tuple)]


def similar_name(name: object, known: Iterable[object]) -> str | None:
    """By their endings, since IRIs of one namespace are all alike."""
    symbols = sorted(each for each in known if isinstance(each, str) and each != TOP)
    by_ending = {ending(each): each for each in symbols}
    similar = nearest(ending(str(name)), by_ending)
    return by_ending[similar] if similar else None


def _unknown(kind: str, name: Term, known: set[Term], at: Origin) -> Diagnostic:
    similar = similar_name(name, known)
    hint = f"did you mean {spell(similar)}?" if similar else ""
    return Diagnostic(f"the knowledge base states no {kind} {name}", at, hint, "warning")


def shared_tuple(document: Document) -> Origin | None:
    """A tuple that only the 2015 dialect shows through another class. Needs unnested atoms."""
    subclasses: set[Term] = set()
    classes: dict[Term, set[Term]] = {}  # by constant OID
    for_any_oid: set[Term] = set()
    tupled: list[tuple[Atom, list[Term] | None]] = []
    for clause in document.clauses:
        for atomic in atomics(clause.head):
            if isinstance(atomic, Subclass):
                subclasses.add(atomic.sub)
            elif isinstance(atomic, Atom):
                oids = _oids(atomic, clause)
                for oid in oids or ():
                    classes.setdefault(oid, set()).add(atomic.predicate)
                if oids is None:
                    for_any_oid.add(atomic.predicate)
                if _lengths(atomic):
                    tupled.append((atomic, oids))
    any_subclass = any(isinstance(each, Var) for each in subclasses)
    for atom, oids in tupled:
        if atom.predicate in subclasses or any_subclass or oids is None:
            return atom.at
        if for_any_oid - {atom.predicate, TOP} or any(len(classes[oid]) > 1 for oid in oids):
            return atom.at
    return next((at for clause in document.clauses if (at := top_tuple(clause))), None)


def top_tuple(clause: Clause) -> Origin | None:
    """Where a premise asks for a tuple of `Top`, which in 2015 is any tuple."""
    atoms = (each for each in atomics(clause.body) if isinstance(each, Atom))
    return next((atom.at for atom in atoms if atom.predicate == TOP and _lengths(atom)), None)


def _oids(atom: Atom, clause: Clause) -> list[Term] | None:
    """The OIDs that a conclusion is about; `None` if it can be about any."""
    if atom.oid is None:
        return []
    if clause.rows and isinstance(atom.oid, Var):
        return None if clause.rows.live else list(clause.rows.columns[atom.oid])
    return None if atom.oid in clause.variables else [atom.oid]


def dialect_note(at: Origin) -> Diagnostic:
    message = "read in the 2015 dialect, where a tuple is also seen through other classes"
    hint = "with --dialect 1.x it belongs to its own predicate; --dialect 2015 hides this note"
    return Diagnostic(message, at, hint, "note")
