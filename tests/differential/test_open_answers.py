"""Free questions about facts with variables, whose answers may leave a value unbound."""

from dataclasses import replace
from itertools import product

from differential import families, harness
from differential.formulas import Query, relation
from differential.random_rules import RandomRules


def instances(rows, universe):
    """Each row with its unbound values, `?_1` and so on, replaced in every way."""
    found = {}
    for row, truth in sorted(rows.items(), key=lambda item: item[1] == "true"):
        unbound = list({text for text in row if text.startswith("?")})
        for values in product(universe, repeat=len(unbound)):
            chosen = dict(zip(unbound, values, strict=True))
            found[tuple(chosen.get(text, text) for text in row)] = truth
    return found


def open_program(random, tag):
    maker = RandomRules(random, tag, random.choice((None, "stratified", "loops")), "vaa")
    queries = []
    for predicate in maker.derived:
        names = tuple(f"?x{n}" for n in range(len(predicate.sorts)))
        queries.append(Query(relation(predicate.name, *names), names))
    return replace(maker.program(), queries=tuple(queries))


def test_unbound_values_stand_for_anything(backend):
    times, size = harness.sizes(0.06, 10)
    found = []

    def check(random):
        programs = [open_program(random, tag) for tag in range(size)]
        answers = iter(harness.answers(families.merge(programs), backend=backend))
        for program in programs:
            for query, wanted in zip(program.queries, harness.expected(program), strict=True):
                got = next(answers)
                if type(got) is not dict or instances(got, program.universe) != wanted:
                    found.append(harness.describe(program, query, wanted, got, backend=backend))

    harness.for_random(times, check, "open answers")
    assert not found, f"{len(found)} differences\n" + "\n\n".join(found[:3])
