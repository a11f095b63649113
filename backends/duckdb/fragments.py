"""Pieces of SQL about the columns c1, c2, ... of a relation."""

from collections.abc import Iterable


def column_names(width: int) -> str:
    return ", ".join(f"c{n}" for n in range(1, width + 1))


def typed(width: int) -> str:
    return ", ".join(f"c{n}::BIGINT AS c{n}" for n in range(1, width + 1))


def nothing(width: int) -> str:
    return f"SELECT {', '.join(f'0::BIGINT AS c{n + 1}' for n in range(width))} WHERE false"


def same_row(width: int) -> str:
    """In the tables `o` and `n`."""
    return " AND ".join(f"o.c{n} = n.c{n}" for n in range(1, width + 1))


def as_select(columns: Iterable[Iterable[int | None]]) -> str:
    """Rows, given by column. This is far faster than parameters, which are converted singly."""
    lists = (",".join(map(str, column)) for column in columns)
    cast = "TRY_CAST(unnest(string_split('{1}', ',')) AS BIGINT) AS c{0}"
    return f"SELECT {', '.join(cast.format(*each) for each in enumerate(lists, 1))}"
