"""Tell what a file holds. Its content decides; its extension only breaks a tie."""

import re
import zlib
from dataclasses import dataclass
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import IO, Literal, TypeAlias

from transrun.logic.diagnostics import InputError
from transrun.logic.reader import decode, guess_encoding, read_bytes, require_text
from transrun.logic.source import Source

Syntax: TypeAlias = Literal[
    "turtle", "trig", "n3", "nt", "nq", "xml", "jsonld", "owx", "ofn", "omn"
]

_HEAD = 65536
_GZIP = b"\x1f\x8b"
_BY_EXTENSION: dict[str, Syntax] = {
    **dict.fromkeys((".ttl", ".owl"), "turtle"),
    ".trig": "trig",
    ".n3": "n3",
    ".nt": "nt",
    ".nq": "nq",
    ".rdf": "xml",
    ".jsonld": "jsonld",
    ".owx": "owx",
    ".ofn": "ofn",
    ".omn": "omn",
}
_SPACE = r"(?:[\s\ufeff]|#[^\n]*+)*+"
_NODE = r'(?:<[^<>\s]*>|_:\S+|"(?:[^"\\\n]|\\.)*+"\S*)[ \t]*'
_SPARQL = re.compile(
    rf"{_SPACE}(?:(?:PREFIX\s*[^\s:(]*:|BASE)\s*<[^>]*>{_SPACE})*+"
    r"(?:SELECT|ASK|CONSTRUCT|DESCRIBE|INSERT|DELETE|LOAD|CLEAR|DROP)"
    r'(?:\s+(?:[?$*<]|[\w-]*:|WHERE|DISTINCT|DATA)|\b(?:[^"{]|"[^"\n]*+")*+\{)',
    re.IGNORECASE,
)
_SIGNS: tuple[tuple[str, Syntax], ...] = (
    (r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+<(?:\w+:)?Ontology\s", "owx"),
    (r"(?:\s|<!--.*?-->)*+<(?:\?xml|!DOCTYPE|[\w:.-]+\s[^<]*?xmlns)", "xml"),
    (r'\s*(?:\[\s*)?\{\s*"', "jsonld"),
    (rf"{_SPACE}(?:Prefix\s*\(\s*[\w.-]*:\s*=|Ontology\s*\()", "ofn"),
    (rf"{_SPACE}(?:Prefix|Ontology):\s", "omn"),
    (rf"{_SPACE}(?:@prefix|@base|(?i:PREFIX)\s+[\w.-]*:|(?i:BASE)\s*<)", "turtle"),
    (rf"{_SPACE}(?:{_NODE}){{4}}\.", "nq"),
    (rf"{_SPACE}(?:{_NODE}){{3}}\.", "nt"),
)


@dataclass(frozen=True)
class RdfInput:
    """A file that is read as a stream, or its `data` if that is in memory already."""

    name: str
    syntax: Syntax
    data: bytes | None = None
    shares_blanks: bool = False
    """Its blank nodes keep their labels, instead of being its own."""

    def open(self) -> IO[bytes]:
        return _open(self.name, self.data)

    def source(self) -> Source:
        data = _read(self.name, self.data)
        declared = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']([-\w]+)""", data)
        if declared and not declared[1].lower().startswith(b"utf") and self.name != "<text>":
            try:
                return Source(self.name, data.decode(declared[1].decode()))
            except (LookupError, UnicodeError):
                message = f"this is not text in {declared[1].decode()}, as it declares"
                raise InputError(message, Source(self.name, "").at(0), "save it as UTF-8") from None
        return decode(self.name, data)


Input: TypeAlias = Source | RdfInput


def is_sparql(text: str) -> bool:
    return bool(_SPARQL.match(text))


def read_input(path: str | PathLike[str]) -> Input:
    """RDF is left on disk; anything else is read as text."""
    name = str(path)
    try:
        is_large = Path(path).is_file() and Path(path).stat().st_size > _HEAD
    except (OSError, ValueError):
        is_large = False  # reading it says why
    return recognise(name, None if is_large else read_bytes(path))


def recognise(name: str, data: bytes | None) -> Input:
    head = _read(name, data, _HEAD)
    text = head.decode(guess_encoding(head), errors="replace")
    syntax = rdf_syntax(text, Path(name.removesuffix(".gz")).suffix.lower())
    if syntax is None or not text.strip() or "\0" in text:
        return require_text(decode(name, _read(name, data)))
    return RdfInput(name, syntax, data)


def rdf_syntax(text: str, extension: str = "") -> Syntax | None:
    named = _BY_EXTENSION.get(extension)
    if re.match(r"\s*(RuleML|Document)\s*\(", text) or is_sparql(text):
        return None
    if named is None and not re.match(r"[\s\ufeff]*([<{\[#@]|_:|(?i:prefix|base|ontology))", text):
        return None  # spares a PSOA file the patterns below
    found = next((each for sign, each in _SIGNS if re.match(sign, text, re.DOTALL)), None)
    if found in ("turtle", "nt") and named in ("trig", "n3"):
        return named
    return found or named


def _open(name: str, data: bytes | None) -> IO[bytes]:
    stream = Path(name).open("rb") if data is None else BytesIO(data)  # noqa: SIM115
    is_packed = stream.read(2) == _GZIP
    stream.seek(0)
    if not is_packed:
        return stream
    import gzip

    stream.close()
    return gzip.open(name if data is None else BytesIO(data))  # type: ignore[return-value]


def _read(name: str, data: bytes | None, size: int = -1) -> bytes:
    try:
        with _open(name, data) as stream:
            return stream.read(size)
    except (OSError, EOFError, zlib.error) as error:
        message = f"cannot read: {getattr(error, 'strerror', None) or error}"
        hint = "check its rights; if it is compressed, it may be damaged or cut off"
        raise InputError(message, Source(name, "").at(0), hint) from None
