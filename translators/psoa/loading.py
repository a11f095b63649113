"""Parse the files of a knowledge base, and all that they import, into one document."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from transrun.logic.diagnostics import Diagnostic, InputError
from transrun.logic.source import Source
from transrun.logic.terms import Constant
from transrun.translators.options import Options
from transrun.translators.psoa.constants import Constants
from transrun.translators.psoa.parser import Import, detect_dialect, parse_document
from transrun.translators.psoa.syntax import Clause, Dialect, Document


class Loaded(NamedTuple):
    document: Document
    written: set[Constant]
    """Every constant that the user wrote."""
    prefixes: dict[str, str]
    base: str
    notes: list[Diagnostic]


def load_document(sources: Sequence[Source], options: Options) -> Loaded:
    dialect: Dialect = detect_dialect(sources[0]) if options.dialect == "auto" else options.dialect
    clauses: list[Clause] = []
    written: set[Constant] = set()
    notes: list[Diagnostic] = []
    waiting: list[tuple[Import, Path | str]] = []

    def parse(source: Source, location: Path | str, constants: Constants) -> Constants:
        parsed = parse_document(source, dialect, constants)
        clauses.extend(parsed.clauses)
        written.update(constants.seen.values())
        notes.extend(parsed.late_tuples if options.check_tuple_order else ())
        waiting.extend((each, location) for each in parsed.imports)
        return constants

    given = [parse(each, Path(each.name), Constants(options.explicit_locals)) for each in sources]
    if waiting:
        from transrun.translators.psoa.imports import Resolver, fetch

        resolver = Resolver(tuple(map(Path, options.catalogs)), options.allow_network)
        done: set[Path | str] = {Path(source.name).resolve() for source in sources}
        suffixes: set[str] = set()
        for (iri, profile, at), importer in waiting:
            if profile:
                hint = "only PSOA documents can be imported"
                raise InputError(f"the import profile <{profile}> is not supported", at, hint)
            location = resolver.locate(iri, importer, at)
            identity = location.resolve() if isinstance(location, Path) else location
            if identity not in done:
                done.add(identity)
                suffix = _private_suffix(str(location), written, suffixes)
                parse(fetch(location, at), location, Constants(options.explicit_locals, suffix))
    prefixes = {name: iri for each in reversed(given) for name, iri in each.prefixes.items()}
    return Loaded(Document(tuple(clauses), dialect), written, prefixes, given[0].base, notes)


def _private_suffix(location: str, written: set[Constant], taken: set[str]) -> str:
    """An imported document's `_a` is its own, and prints as `_a.name` after its file."""
    suffix = stem = "." + (re.sub(r"[^A-Za-z0-9]", "", Path(location).stem) or "import")
    number = 1
    while suffix in taken or any(isinstance(c, str) and c.endswith(suffix) for c in written):
        number += 1
        suffix = f"{stem}{number}"
    taken.add(suffix)
    return suffix
