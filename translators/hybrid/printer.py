"""Rules as Prolog text, for the stages of a hybrid program."""

from collections.abc import Iterable

from transrun.logic.program import Atom, Builtin, Goal, Negation, Predicate, Program, Rule
from transrun.logic.terms import Compound, Term, Var, substitute, variables
from transrun.translators.hybrid.compiler import CONSTANT
from transrun.translators.hybrid.rules import is_constraint
from transrun.translators.prolog_terms import spell


def indicator(predicate: Predicate) -> str:
    return f"{predicate.name.removeprefix('predicate ')}/{predicate.arity}"


def program(compiled: Program) -> str:
    """Without the facts that the user has written as they are."""
    tables = compiled.tables.items()
    own = (
        each for each in tables if not each[0].name.startswith("predicate ") and each[0] != CONSTANT
    )
    facts = [Rule(predicate(*row)) for predicate, table in own for row in table]
    return rules([*(rule for each in compiled.rules.values() for rule in each), *facts])


def rules(each: Iterable[Rule]) -> str:
    return "".join(
        f"{_goal(head)}{' :- ' * bool(body)}{', '.join(map(_goal, body))}.\n"
        for head, body, *_ in each
    )


def _goal(goal: Goal) -> str:
    if isinstance(goal, Builtin):
        call = _text(Compound(goal.operation, goal.args))
        call = f"neg({call})" if goal.negated else call
        return call if goal.result is None else f"{_text(goal.result)} is {call}"
    if not isinstance(goal, Atom):
        return f"neg({_goal(goal.atom)})" if isinstance(goal, Negation) else _goal(goal.atom)
    word, _, name = goal.predicate.name.partition(" ")
    if is_constraint(goal.predicate):
        text = _text(Compound(name, goal.args))
        return f"dl({text})" if word == "holds" else f"dl(neg({text}))"
    name = name if word == "predicate" else goal.predicate.name.replace(" ", "_")
    return _text(Compound(name, goal.args))


def _text(term: Term) -> str:
    made = (var for var in variables([term]) if not var.name.isidentifier())
    return spell(substitute(term, {v: Var(v.name.replace("#", "").replace(" ", "")) for v in made}))
