"""Choose what to table and index, and gather what the templates need."""

from collections.abc import Sequence
from typing import NamedTuple

from transrun.backends.prolog.syntax import Writer
from transrun.backends.text import Clause
from transrun.logic.graph import components
from transrun.logic.plan import Plan
from transrun.logic.program import Atom, Negation, Predicate, Program, Rule, Table, body_atoms
from transrun.logic.terms import Compound, is_string, variables

_MAX_INDEXES = 8
_INDEX_FROM = 16  # rows
_SAMPLE = 2000


class Definition(NamedTuple):
    name: str
    arity: int
    tabled: bool
    clauses: list[Clause]


def tabled_predicates(program: Program) -> set[Predicate]:
    """All that have rules, but for those that only rename another: they cannot repeat work."""
    rules = program.rules
    tabled = {predicate for predicate, own in rules.items() if not _renames(own)}
    tabled.update(query.predicate for query in program.queries if query.predicate in rules)
    goals = (goal for own in rules.values() for rule in own for goal in rule.body)
    negated = {goal.atom.predicate for goal in goals if type(goal) is Negation}
    tabled.update(negated & rules.keys())

    def untabled_callees(predicate: Predicate) -> list[Predicate]:
        called = (atom.predicate for atom in body_atoms(rules[predicate][0]))
        return [each for each in called if each in rules and each not in tabled]

    for group in list(components([p for p in rules if p not in tabled], untabled_callees)):
        if group[0] in untabled_callees(group[-1]):
            tabled.update(group)
    return tabled


def _renames(rules: Sequence[Rule]) -> bool:
    head, body = rules[0].head, rules[0].body
    if len(rules) > 1 or len(body) != 1 or not isinstance(body[0], Atom):
        return False
    return set(variables(head.args)).issuperset(variables(body[0].args))


def definition(predicate: Predicate, program: Program, writer: Writer) -> Definition:
    clauses = [writer.clause(rule) for rule in program.rules.get(predicate, ())]
    return Definition(writer.name(predicate), predicate.arity, predicate in writer.tabled, clauses)


def index_columns(table: Table) -> list[tuple[int, bool]]:
    """Column numbers, the most selective first, and whether each holds function terms."""
    if len(table) < _INDEX_FROM:
        return []
    sample = list(table)[:: 1 + len(table) // _SAMPLE]
    columns = [set(column) for column in zip(*sample, strict=True)]
    best = sorted(range(len(columns)), key=lambda n: -len(columns[n]))[:_MAX_INDEXES]
    return [(n + 1, any(type(value) is Compound for value in columns[n])) for n in best]


class Letter(NamedTuple):
    """How one character changes case. `role` decides whether a sigma near it is a final one."""

    code: int
    upper: list[int]
    lower: list[int]
    role: str


def letters(plan: Plan) -> list[Letter]:
    """Unicode's case rules for each character that the program's strings can come to hold.

    The engines' own rules differ from each other, and depend on the locale.
    """
    if plan.operations.isdisjoint(("upper_case", "lower_case")):
        return []
    found = {char for term in plan.terms() if is_string(term) for char in str(term)}
    while more := {new for c in found for new in c.upper() + c.lower() + _final(c)} - found:
        found |= more
    return [
        Letter(ord(char), [*map(ord, char.upper())], [*map(ord, char.lower())], role)
        for char in sorted(found)
        if (role := _role(char)) != "other" or char.upper() != char.lower()
    ]


_SIGMA, _FINAL_SIGMA = "\u03a3", "\u03c2"


def _final(char: str) -> str:
    return _FINAL_SIGMA if char == _SIGMA else ""


def _role(char: str) -> str:
    if (char + _SIGMA).lower().endswith(_FINAL_SIGMA):
        return "cased"
    return "ignorable" if f"A{char}{_SIGMA}".lower().endswith(_FINAL_SIGMA) else "other"
