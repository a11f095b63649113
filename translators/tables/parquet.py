"""Read Parquet, with DuckDB. A row's place is its number."""

import re
from pathlib import Path

from transrun.logic.diagnostics import InputError
from transrun.logic.source import Source
from transrun.translators.tables.sheet import Sheet

_AS_IT_IS = re.compile(r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DOUBLE|DECIMAL\(\d+,\d+\)|VARCHAR")
_FILE = "read_parquet(?, hive_partitioning = false)"


def read_parquet(name: str) -> Sheet:
    import duckdb

    path = re.sub(r"[*?\[]", r"[\g<0>]", str(Path(name).resolve()))  # no pattern, and no URL
    try:
        with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
            connection.execute("SET enable_progress_bar = false; SET TimeZone = 'UTC'")
            described = connection.execute(f"DESCRIBE SELECT * FROM {_FILE}", [path]).fetchall()
            wanted = ", ".join(_read(f"#{n}", each[1]) for n, each in enumerate(described, 1))
            rows = connection.execute(f"SELECT {wanted} FROM {_FILE}", [path]).fetchall()
    except duckdb.Error as error:
        message = f"this is not readable as Parquet: {str(error).splitlines()[0]}"
        raise InputError(message, Source(name, "").at(0), "it may be damaged or cut off") from None
    columns = list(zip(*rows, strict=True)) or [()] * len(described)
    source = Source(name, "\n" * len(rows))
    return Sheet([each[0] for each in described], columns, source, range(len(rows)))


def _read(column: str, kind: str) -> str:
    if _AS_IT_IS.fullmatch(kind):
        return column
    # A 32-bit 0.1 would otherwise be 0.10000000149011612.
    return f"{column}::VARCHAR" + "::DOUBLE" * (kind == "FLOAT")
