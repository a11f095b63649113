"""Random programs have the reference's answers on every engine and in every mapping.

TRANSRUN_PROGRAMS sets how many there are, and TRANSRUN_SEED which. `pytest -s` shows the counts.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from random import Random

import pytest
from conftest import need_engine

from differential import families, harness, models
from differential.reference import Reference

# The share of each family, and how many of its programs go into one knowledge base.
FAMILIES = {
    families.recursion: (0.08, 10),
    families.stratified: (0.08, 10),
    families.negative_loops: (0.11, 10),
    families.function_terms: (0.08, 10),
    families.bound_arguments: (0.08, 10),
    families.numbers: (0.08, 10),
    families.frames: (0.04, 3),
    families.existentials: (0.04, 3),
    families.tangles: (0.39, 25),
    families.infinite_relations: (0.02, 10),
}
# A variable for a class or a slot sees the other programs in the knowledge base too.
ENTANGLED = (families.frames, families.existentials)


@pytest.fixture
def engines():
    found = []
    for name in ("xsb", "swi", "clingo"):
        with suppress(pytest.skip.Exception):
            found.append(need_engine(name))
    return found


def cases_of(family, programs):
    """Each query, with the program that decides it and its answers."""
    parts = [families.merge(programs)] if family in ENTANGLED else programs
    return [
        (part, query, wanted)
        for part in parts
        for query, wanted in zip(part.queries, harness.expected(part), strict=True)
    ]


def is_heavy(program):
    """Many layers of rules without OIDs are beyond the paper's mapping, by its very design."""
    return families.paper_objects(program) > 100_000


def tally(cases):
    return Counter(
        queries=len(cases),
        answered=sum(bool(wanted) for *_, wanted in cases),
        undefined=sum("undefined" in wanted.values() for *_, wanted in cases),
    )


def differences(whole, cases, counts, **options):
    asked = replace(whole, queries=tuple(query for _, query, _ in cases))
    for (part, query, wanted), got in zip(cases, harness.answers(asked, **options), strict=True):
        counts.update(asked=1, refused=int(got == harness.REFUSED))
        if not harness.agrees(part, got, wanted):
            counts.update([f"different on {options['backend']}"])
            counts.update(different=1)
            if counts["different"] <= 3:
                yield harness.report(part, query, wanted, got, **options)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_well_founded_answers(family, engines):
    times, size = harness.sizes(*FAMILIES[family])
    counts, found, seen = Counter(), [], set()

    def check(random):
        programs = family(random, size)
        whole, cases = families.merge(programs), cases_of(family, programs)
        seen.update(map(hash, programs))
        counts.update(tally(cases), programs=len(programs))
        heavy = [p for p in programs if family is not families.tangles and is_heavy(p)]
        affordable = [case for case in cases if case[0] not in heavy]
        counts.update(too_heavy_for_the_paper=len(heavy))
        static_only = random.random() < 0.15
        for turn, backend in enumerate(random.sample(engines, len(engines))):
            found.extend(
                differences(whole, cases, counts, backend=backend, static_only=static_only)
            )
            # The paper's mapping is slower, so the engines share out each program's queries.
            share = affordable[turn :: len(engines)]
            found.extend(differences(whole, share, counts, backend=backend, mapping="paper"))

    harness.for_random(times, check, family.__name__)
    print(f"\n{family.__name__}: {dict(counts, distinct=len(seen))}")
    assert not found, "\n\n".join(found)
    assert counts["programs"] == times * size


@pytest.mark.parametrize(
    "family",
    [families.negative_loops, families.tangles, families.frames],
    ids=lambda family: family.__name__,
)
def test_brave_and_cautious_answers(family):
    """One program at a time: a part without a stable model would leave none for the rest."""
    need_engine("clingo")
    counts, found = Counter(), []

    def check(random):
        while True:
            (program,) = family(random, 1)
            reference = Reference(program)
            if 0 < len(models.choices(reference.rules)) <= 10:
                break
        expected = reference.stable()
        counts.update(
            programs=1,
            with_a_model=int(any(True for _ in models.stable_models(reference.rules))),
            brave_is_not_cautious=int(expected["brave"] != expected["cautious"]),
        )
        mapping = "paper" if random.random() < 0.3 and not is_heavy(program) else "specialised"
        for semantics, answers in expected.items():
            cases = [(program, *pair) for pair in zip(program.queries, answers, strict=True)]
            options = {"backend": "clingo", "semantics": semantics, "mapping": mapping}
            found.extend(differences(program, cases, counts, **options))

    harness.for_random(max(4, harness.PROGRAMS // 100), check, f"stable {family.__name__}")
    print(f"\nstable {family.__name__}: {dict(counts)}")
    assert not found, "\n\n".join(found)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_the_programs_are_not_trivial(family):
    batches = (
        family(Random(seed), 2)
        for seed in range(3 if family is families.infinite_relations else 12)
    )
    counts = tally([case for programs in batches for case in cases_of(family, programs)])
    assert counts["answered"] > 0.3 * counts["queries"]
    if family in (families.negative_loops, families.tangles):
        assert counts["undefined"] > 0.15 * counts["queries"]
