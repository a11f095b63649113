"""What each built-in means, written from the language's definition on Python's own values."""

import math
import operator
from fractions import Fraction
from typing import NamedTuple

PREFIXES = {
    "func": "http://www.w3.org/2007/rif-builtin-function#",
    "pred": "http://www.w3.org/2007/rif-builtin-predicate#",
    "iso": "https://www.iso.org/standard/21413.html#",
}
LARGEST_ON_XSB = 2**63 - 1


class Other(NamedTuple):
    """A term that is neither a number nor a plain string."""

    text: str


NUMBER, INTEGER, STRING, ANY = (int, float), (int,), (str,), (int, float, str, Other)
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\t": "\\t", "\n": "\\n", "\r": "\\r", "\b": "\\b"}
_ESCAPES["\f"] = "\\f"


def spell(value):
    if type(value) is str:
        return '"' + "".join(_ESCAPES.get(char, char) for char in value) + '"'
    if type(value) is Other:
        return value.text
    return repr(abs(value) if value == 0 else value)


def _quotient(a, b):
    return math.trunc(Fraction(a, b))


def _round(x):
    size = math.floor(abs(Fraction(x)) + Fraction(1, 2))
    return -size if x < 0 else size


def _substring(text, start, length=None):
    places = enumerate(text, 1)
    return "".join(c for n, c in places if start <= n and (length is None or n < start + length))


def _different_literals(a, b):
    literals = all(type(x) is not Other or x.text.startswith('"') for x in (a, b))
    return literals and spell(a) != spell(b)


def _table(*rows):
    return {
        (name, len(types)): (types, meaning)
        for names, types, meaning in rows
        for name in names.split()
    }


FUNCTIONS = _table(
    ("func:numeric-add iso:add", (NUMBER, NUMBER), operator.add),
    ("func:numeric-subtract iso:sub", (NUMBER, NUMBER), operator.sub),
    ("func:numeric-multiply iso:mul", (NUMBER, NUMBER), operator.mul),
    ("func:numeric-divide iso:div", (NUMBER, NUMBER), lambda a, b: float(a) / float(b)),
    ("func:numeric-integer-divide iso:int-div", (INTEGER, INTEGER), _quotient),
    ("func:numeric-mod iso:rem", (INTEGER, INTEGER), lambda a, b: a - b * _quotient(a, b)),
    ("iso:mod", (INTEGER, INTEGER), operator.mod),
    ("iso:power", (NUMBER, NUMBER), math.pow),
    ("iso:abs", (NUMBER,), abs),
    ("iso:sign", (NUMBER,), lambda x: (x > 0) - (x < 0)),
    ("iso:float", (NUMBER,), float),
    ("iso:truncate", (NUMBER,), math.trunc),
    ("iso:round", (NUMBER,), _round),
    ("iso:floor", (NUMBER,), math.floor),
    ("iso:ceiling", (NUMBER,), math.ceil),
    ("iso:sin", (NUMBER,), math.sin),
    ("iso:cos", (NUMBER,), math.cos),
    ("iso:atan", (NUMBER,), math.atan),
    ("iso:sqrt", (NUMBER,), math.sqrt),
    ("iso:exp", (NUMBER,), math.exp),
    ("iso:log", (NUMBER,), lambda x: math.log(float(x))),
    ("func:concat", (STRING, STRING), operator.add),
    ("func:string-length", (STRING,), len),
    ("func:substring", (STRING, INTEGER), _substring),
    ("func:substring", (STRING, INTEGER, INTEGER), _substring),
    ("func:upper-case", (STRING,), str.upper),
    ("func:lower-case", (STRING,), str.lower),
)
TESTS = _table(
    ("pred:numeric-equal iso:eq", (NUMBER, NUMBER), operator.eq),
    ("pred:numeric-not-equal iso:not_eq", (NUMBER, NUMBER), operator.ne),
    ("pred:numeric-less-than iso:less_than", (NUMBER, NUMBER), operator.lt),
    ("pred:numeric-less-than-or-equal iso:less_than_or_eq", (NUMBER, NUMBER), operator.le),
    ("pred:numeric-greater-than iso:greater_than", (NUMBER, NUMBER), operator.gt),
    ("pred:numeric-greater-than-or-equal iso:greater_than_or_eq", (NUMBER, NUMBER), operator.ge),
    ("pred:is-literal-integer iso:integer", (ANY,), lambda x: type(x) is int),
    ("pred:is-literal-double iso:float", (ANY,), lambda x: type(x) is float),
    ("iso:number", (ANY,), lambda x: type(x) in NUMBER),
    ("pred:is-literal-string", (ANY,), lambda x: type(x) is str),
    ("pred:literal-not-identical", (ANY, ANY), _different_literals),
    ("iso:generic_not_eq", (ANY, ANY), lambda a, b: spell(a) != spell(b)),
    ("pred:contains", (STRING, STRING), operator.contains),
    ("pred:starts-with", (STRING, STRING), str.startswith),
    ("pred:ends-with", (STRING, STRING), str.endswith),
)


def apply(table, name, values):
    """The result, or `None` for a wrong type or a value outside the domain."""
    types, meaning = table[name, len(values)]
    if any(type(value) not in allowed for value, allowed in zip(values, types, strict=True)):
        return None
    try:
        result = meaning(*values)
    except (ArithmeticError, ValueError):
        return None
    return None if type(result) is float and not math.isfinite(result) else result


def is_wide(value):
    return type(value) is int and abs(value) > LARGEST_ON_XSB
