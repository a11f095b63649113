"""Terms as 64-bit codes. Stores hold them, so this must not change.

The last three bits tell the kind. The others hold a small integer itself, and for any other term
its number in a dictionary. So SQL adds and compares small integers as they stand.

>>> kind_of(2**60 - 1) == INTEGER, kind_of(2**60) == LARGE_INTEGER, kind_of('"chat"@fr') == LITERAL
(True, True, True)
"""

INTEGER, LARGE_INTEGER, FLOAT, STRING, LITERAL, SYMBOL, COMPOUND = range(7)
KINDS = 8
SMALL = range(-(2**60), 2**60)


def kind_of(term: object) -> int:
    if isinstance(term, str):
        return SYMBOL if term[0] != '"' else STRING if term[-1] == '"' else LITERAL
    if isinstance(term, int):
        return INTEGER if term in SMALL else LARGE_INTEGER
    return FLOAT if isinstance(term, float) else COMPOUND
