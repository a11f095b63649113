"""From the rule instances that an engine has found to true, conditional and undefined answers."""

from collections.abc import Iterable

from transrun.logic.program import Row, Solution
from transrun.logic.terms import (
    Compound,
    Term,
    Var,
    open_variable,
    substitute,
    subsumes,
    variables,
)
from transrun.translators.hybrid.compiler import CONSTRAINT, NEGATION
from transrun.translators.hybrid.conditions import Conditions
from transrun.translators.hybrid.wellfounded import Instance, WellFounded


def classify(
    rows: Iterable[Row], root: str, conditions: Conditions
) -> tuple[list[Solution], dict[Row, str]]:
    """The answers, which are the arguments of `root`, and the conditions of those that have one."""
    numbers: dict[Term, int] = {}
    instances: dict[int, list[Instance]] = {}

    def number(atom: Term) -> int:
        return numbers.setdefault(_canonical(atom), len(numbers))

    for head, body in sorted(set(rows), key=repr):  # so that every engine prints the same
        assert isinstance(body, Compound)
        goals = [each for each in body.args if isinstance(each, Compound)]
        marks = [each.functor if len(each.args) == 1 else "" for each in goals]
        pairs = list(zip(marks, goals, strict=True))
        instance = Instance(
            tuple(goal.args[0] for mark, goal in pairs if mark == CONSTRAINT),
            tuple(number(goal) for mark, goal in pairs if mark not in (CONSTRAINT, NEGATION)),
            tuple(number(goal.args[0]) for mark, goal in pairs if mark == NEGATION),
        )
        instances.setdefault(number(head), []).append(instance)
    asked = {a.args: n for a, n in numbers.items() if isinstance(a, Compound) and a.functor == root}
    for general in (each for each in asked if variables(each)):
        for row, own in asked.items():
            if row != general and subsumes(general, row):
                instances[own].append(Instance((), (asked[general],), ()))

    model = WellFounded(instances, conditions)
    solutions, texts = [], {}
    for row, own in asked.items():
        if conditions.is_possible(true := model.true[own]):
            solutions.append(Solution(row))
            if not conditions.is_certain(true):
                texts[row] = conditions.text(true)
        elif conditions.is_possible(model.possible[own]):
            solutions.append(Solution(row, undefined=True))
    return solutions, texts


def _canonical(atom: Term) -> Term:
    """An atom with open values stands for all of its instances, whatever they are called."""
    if not (left := dict.fromkeys(variables([atom]))):
        return atom
    apart = substitute(atom, {var: Var(f"open {n}") for n, var in enumerate(left)})
    return substitute(apart, {Var(f"open {n}"): open_variable(n) for n in range(len(left))})
