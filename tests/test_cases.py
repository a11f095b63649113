"""Every folder of tests/cases, on every engine and under every mapping."""

import re

import pytest
from casebook import CASES, NAMES, PATIENCE, WAYS, check, read_queries

import transrun


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", NAMES)
def test_case(name, way, backend):
    folder = CASES / name
    with transrun.load(folder / "kb.psoa", backend=backend, timeout=PATIENCE, **WAYS[way]) as kb:
        check(kb, read_queries(folder / "queries.txt"))


@pytest.mark.parametrize("name", sorted(path.parent.name for path in CASES.glob("*/objects.txt")))
def test_generated_objects(name, backend):
    folder = CASES / name
    with transrun.load(folder / "kb.psoa", backend=backend, timeout=PATIENCE) as kb:
        expected = read_queries(folder / "objects.txt")
        check(kb, expected, tidy=lambda line: re.sub(r"(=_|_skolem)\d+", r"\1N", line))
