"""XPath's regular expressions, which SPARQL uses, as Python's."""

import re
from functools import lru_cache

from rdflib.plugins.sparql.sparql import SPARQLError

from transrun.logic.diagnostics import InputError

_PIECE = re.compile(r"\\.|\[(?:\\.|[^]\\])*]|.", re.DOTALL)
_SUBTRACTION = re.compile(r"\[(?:\\.|[^]\\])*?-\[", re.DOTALL)
_FLAGS = {"i": re.IGNORECASE, "s": re.DOTALL, "m": re.MULTILINE, "x": 0, "q": 0}
_REFERENCE = re.compile(r"\\([\\$])|\$([0-9]+)|[\\$]")


@lru_cache(256)
def compiled(pattern: str, flags: str) -> re.Pattern[str]:
    changes = dict.fromkeys(" \t\n\r" * ("x" in flags), "")
    changes |= {} if "s" in flags else {".": r"[^\n\r]"}
    changes |= {} if "m" in flags else {"$": r"\Z"}
    pieces = [re.escape(pattern)] if "q" in flags else _PIECE.findall(pattern)
    try:
        if unknown := set(flags) - _FLAGS.keys():
            raise re.error(f"there is no flag {min(unknown)}")
        if any(map(_SUBTRACTION.match, pieces)):
            raise re.error("it subtracts one class from another")
        text = "".join(map(changes.get, pieces, pieces))
        return re.compile(text, sum(_FLAGS[flag] for flag in set(flags)))
    except re.error as error:
        message = f"the regular expression {pattern!r} cannot be evaluated: {error.msg}"
        raise InputError(message, hint=r"\p{...}, \i and \c are not supported either") from None


def replaced(text: str, pattern: str, replacement: str, flags: str) -> str:
    regex = compiled(pattern, flags)
    if regex.search(""):
        raise SPARQLError

    def filled(match: re.Match[str]) -> str:
        def part(found: re.Match[str]) -> str:
            if not found[2]:
                if not found[1]:
                    raise SPARQLError
                return found[1]
            digits = found[2]
            while digits[1:] and int(digits) > regex.groups:
                digits = digits[:-1]
            group = match[int(digits)] if int(digits) <= regex.groups else None
            return (group or "") + found[2][len(digits) :]

        return replacement if "q" in flags else _REFERENCE.sub(part, replacement)

    return regex.sub(filled, text)
