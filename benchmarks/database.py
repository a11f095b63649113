"""How much of a PostgreSQL table a bound query reads, by the server's own statistics."""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from measure import TRANSRUN, Job, Row, engines, missing, once

ROWS = 1_000_000
CHILDREN = 100
PASSWORD = "not-a-secret"

_TBOX = "∃hasChild.(Patricide ⊓ ∃hasChild.¬Patricide) ⊑ Ans\n"
_MAPPING = """database = "{address}"
[role.hasChild]
table = "has_child"
[class.Patricide]
table = "patricide"
[class."not Patricide"]
table = "innocent"
"""
# In each family, the children of i form a line of descent, from a patricide to one who is not.
_FAMILIES = """
DROP TABLE IF EXISTS has_child, patricide, innocent;
CREATE TABLE has_child AS
  SELECT parent, child FROM generate_series(1, {families}) f, generate_series(1, {children}) n,
  LATERAL (SELECT 'e' || f || '_' || n, 'e' || f || '_' || n + 1) AS own(this, next),
  LATERAL (VALUES ('i' || f, this), (this, next)) AS edge(parent, child);
CREATE TABLE patricide AS SELECT 'e' || f || '_1' AS name FROM generate_series(1, {families}) f;
CREATE TABLE innocent AS
  SELECT 'e' || f || '_' || {children} + 1 AS name FROM generate_series(1, {families}) f;
CREATE INDEX ON has_child (parent); CREATE INDEX ON has_child (child);
CREATE INDEX ON patricide (name); CREATE INDEX ON innocent (name);
ANALYZE;
"""
_READ = """
SELECT (SELECT sum(seq_tup_read) FROM pg_stat_user_tables)
     + (SELECT coalesce(sum(idx_tup_read), 0) FROM pg_stat_user_indexes)
"""
_OTHERS = """
SELECT count(*) FROM pg_stat_activity
WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()
"""


def programs() -> Path | None:
    """The folder of PostgreSQL's server, if that and psycopg are installed."""
    found = [
        *Path("/usr/lib/postgresql").glob("*/bin/initdb"),
        *filter(None, [shutil.which("initdb")]),
    ]
    return Path(found[0]).resolve().parent if found and find_spec("psycopg") else None


@contextmanager
def server(folder: Path) -> Iterator[str]:
    """The address of a new server, which listens only on a socket of its own."""
    with tempfile.TemporaryDirectory() as home:
        user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        Path(home, "password").write_text(PASSWORD)
        for each in (home, f"{home}/password") if user else ():
            shutil.chown(each, user)

        def run(program: str, *args: str) -> None:
            command = [folder / program, "-D", "data", *args]
            subprocess.run(command, cwd=home, user=user, check=True, stdout=subprocess.DEVNULL)

        run(
            "initdb",
            "-UTester",
            "-Ascram-sha-256",
            "--pwfile=password",
            "-EUTF8",
            "--no-locale",
            "-N",
        )
        settings = f"-k {home} -c listen_addresses= -c fsync=off -c autovacuum=off -p 5432"
        run("pg_ctl", "-o", settings, "-l", "log", "-w", "start")
        try:
            yield f"postgresql://Tester:{PASSWORD}@/postgres?host={home}&port=5432"
        finally:
            run("pg_ctl", "-m", "immediate", "-w", "stop")


def families(address: str, folder: Path, rows: int, children: int = CHILDREN) -> list[str]:
    """Fill the tables. Returns the arguments that name the knowledge base."""
    import psycopg

    with psycopg.connect(address) as connection:
        connection.execute(_FAMILIES.format(families=rows // (2 * children), children=children))
    (folder / "iocaste.shiq").write_text(_TBOX)
    (folder / "iocaste.toml").write_text(_MAPPING.format(address=address))
    return [str(folder / "iocaste.shiq"), "--table", str(folder / "iocaste.toml")]


def rows_read(address: str) -> int:
    """Of all tables so far, by scans and through indexes. A client's are counted once it ends."""
    import psycopg

    with psycopg.connect(address, autocommit=True) as connection:
        while connection.execute(_OTHERS).fetchall() != [(0,)]:
            time.sleep(0.02)
        return int(connection.execute(_READ).fetchall()[0][0])


def database(folder: Path) -> Iterator[Row]:
    label = f"a bound Iocaste query over {ROWS:,} rows in PostgreSQL"
    if not (found := programs()):
        yield missing(label, "the table", "it needs PostgreSQL and psycopg")
        return
    with server(found) as address:
        given = families(address, folder, ROWS)
        for backend in (each for each in engines() if each in ("xsb", "swi")):
            before = rows_read(address)
            cost = once(Job([TRANSRUN, *given, "-b", backend, "--ask", "Ans(i77)"], {"Yes"}))
            share = (read := rows_read(address) - before) / ROWS
            ours = f"{read:,} rows read; {cost}"
            yield Row(
                f"{label}, {backend}", "the table", ours, "", f"{share:.2%}", "1%", share < 0.01
            )
