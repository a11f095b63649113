"""Triples as a document."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from tempfile import TemporaryFile

from pyoxigraph import RdfFormat, parse, serialize

from transrun.translators.rdf.terms import RawTriple

_FORMATS = dict.fromkeys((".rdf", ".owl", ".xml"), RdfFormat.RDF_XML) | {
    ".jsonld": RdfFormat.JSON_LD
}
_LINES, _CHARACTERS = 20_000, 2**20  # of a piece


def write_rdf(triples: Iterable[RawTriple], extension: str) -> Iterator[str]:
    """N-Triples, which is Turtle too, unless the extension asks for RDF/XML or JSON-LD."""
    lines = (f"{s} {p} {o} .\n" for s, p, o in triples)
    pieces = iter(lambda: "".join(islice(lines, _LINES)), "")
    if extension not in _FORMATS:
        yield from pieces
        return
    parsed = (parse(each, RdfFormat.N_TRIPLES, lenient=True) for each in pieces)
    with TemporaryFile("w+", encoding="utf-8", newline="") as file:
        serialize(chain.from_iterable(parsed), file.buffer, _FORMATS[extension])  # type: ignore[arg-type]
        file.seek(0)
        while piece := file.read(_CHARACTERS):
            yield piece.replace("\r", "&#13;")
