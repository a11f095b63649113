"""Turn facts into boxes and arrows. The page lays them out."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from transrun.playground.messages import Reply

_MAX_NODES = 30
_MAX_LINKS = 70
_MAX_LINES = 6
_W3C = "<http://www.w3.org/"
_TYPE = f"{_W3C}1999/02/22-rdf-syntax-ns#type>"
_SAME = f"{_W3C}2002/07/owl#sameAs>"
_DATA = re.compile(r'"|[-+]?\.?\d')
_RELATIONSHIP = re.compile(r"_oidcons\d*\(")


class Fact(NamedTuple):
    label: str
    args: tuple[str, ...]
    holder: str | None = None
    """The PSOA object that is a member of the class `label`, with `args` for a tuple."""
    doubt: str = ""
    """Its condition, or that it is undefined."""


def draw(facts: Iterable[Fact], skipped: Sequence[str]) -> Reply:
    nodes: dict[str, Reply] = {}
    links: dict[tuple[str, str, str], list[str]] = {}
    cut = False
    for label, args, _, doubt in dict.fromkeys(p for each in facts for p in _plain(each)):
        ends = [args[0], *(each for each in args[1:] if not _DATA.match(each))]
        if len(nodes) + len({*ends} - nodes.keys()) > _MAX_NODES:
            cut = True
            continue
        for end in ends:
            nodes.setdefault(end, {"id": end, "name": _short(end), "classes": [], "values": []})
        if not ends[1:]:
            lines = nodes[args[0]]["values" if args[1:] else "classes"]
            lines.append({"text": " = ".join(map(_short, (label, *args[1:]))), "doubt": doubt})
            cut |= len(lines) > _MAX_LINES
            del lines[_MAX_LINES:]
        elif len(links) < _MAX_LINKS:
            links.setdefault((args[0], args[1], doubt), []).append(_short(label))
        else:
            cut = True
    arrows = [
        {"from": start, "to": end, "labels": labels[:_MAX_LINES], "doubt": doubt}
        for (start, end, doubt), labels in links.items()
    ]
    return {
        "nodes": [*nodes.values()],
        "links": arrows,
        "cut": cut,
        "skipped": [*map(_short, skipped)],
    }


def _plain(fact: Fact) -> Iterator[Fact]:
    """The same in facts of one or two arguments. Those about a schema are dropped."""
    label, args, holder, doubt = fact
    if holder and _RELATIONSHIP.match(holder):
        holder = None
    if any(each.startswith("?") for each in (holder or "", *args)):
        return  # it holds of anything
    if label.startswith(_W3C) and len(args) == 2:
        if label == _TYPE and not args[1].startswith((_W3C, "_:")):
            yield Fact(args[1], args[:1], None, doubt)
        elif label == _SAME and args[0] < args[1]:
            yield fact
    elif holder or len(args) > 2:
        holder = holder or f"{label}({' '.join(args)})"
        yield Fact(label, (holder,), None, doubt)
        yield from (Fact(f"[{n}]", (holder, arg), None, doubt) for n, arg in enumerate(args, 1))
    elif args:
        yield Fact(label, args, None, doubt)


def _short(text: str) -> str:
    """With the last part of each IRI, and without the arguments of a generated object."""
    if text.startswith('"'):
        return re.sub(r"\^\^<[^>]*>$", "", text)
    text = re.sub(r"<[^<>\s]*[#/:]([^<>\s#/:]+)[#/]?>", r"\1", text)
    return re.sub(r"^(_skolem\d+)\(.*", r"\1(…)", text)
