"""The public Datalog conformance cases, harvested from Soufflé, Nemo and Crepe."""

from collections import defaultdict
from functools import cache

import pytest
import yaml

import transrun
from differential import datalog
from differential.arithmetic import spell


@cache
def cases_by_program(folder):
    """The cases of one file mostly share their program, which is then loaded once."""
    found = defaultdict(list)
    for path in sorted(folder.glob("*.yaml")):
        content = yaml.load(path.read_text("utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        for case in content.get("tests", [content]):
            found[datalog.knowledge_base(case["program"])].append(case)
    return found


@pytest.mark.parametrize("group", ["basic", "negation", "recursion"])
def test_the_expected_relations(suites, backend, group):
    wanted, got = {}, {}
    for text, cases in cases_by_program(suites / "datalog" / group).items():
        with transrun.loads(text, backend=backend, timeout=60) as kb:
            for case in cases:
                for name, rows in case["expect"].items():
                    names = [f"x{n}" for n in range(datalog.arity(case["program"], name, rows))]
                    answers = kb.ask(f"_{name}({' '.join(f'?{each}' for each in names)})")
                    key = case["name"], name
                    wanted[key] = {(*map(spell, row), "true") for row in rows}
                    got[key] = {(*(a.bindings[each] for each in names), a.truth) for a in answers}
    print(f"\n{group}: {len({case for case, _ in wanted})} cases")
    assert wanted
    assert got == wanted


def test_a_rule_is_written_as_psoa():
    assert datalog.rule('def(a, b-1) :- In(a, _, b), not in("not x", a).') == (
        "Forall ?a ?b (_def(?a External(func:numeric-subtract(?b 1))) :- "
        'And(_In(?a ? ?b) Naf(_in("not x" ?a))))'
    )
