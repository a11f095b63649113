"""Write terms and goals as Prolog.

Every symbol is a quoted atom, so `"a"` is `'"a"'`; a function term with no arguments holds `[]`.
"""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from transrun.backends.prolog.tabling import Kind
from transrun.backends.text import Clause, call_text, variable_names
from transrun.logic.program import Atom, Builtin, Goal, Negation, Predicate, Rule
from transrun.logic.terms import Compound, Term, Var

_CONTROL = re.compile(r"[\x01-\x1f\x7f]")


def quote(text: str) -> str:
    text = text.replace("\\", "\\\\").replace("'", "\\'")
    if not text.isprintable():
        text = _CONTROL.sub(lambda found: f"\\x{ord(found[0]):x}\\", text)
    return f"'{text}'"


def term_text(term: Term, names: Mapping[Var, str]) -> str:
    if isinstance(term, str):
        return quote(term)
    if isinstance(term, Var):
        return names[term]
    if isinstance(term, Compound):
        args = ", ".join([term_text(arg, names) for arg in term.args])
        return f"{quote(term.functor)}({args or '[]'})"
    text = repr(term)
    return text.replace("e", ".0e") if "." not in text else text


class Writer(NamedTuple):
    name: Callable[[Predicate], str]
    kinds: Mapping[Predicate, Kind]

    def clause(self, rule: Rule) -> Clause:
        names = variable_names(rule, singleton="_")
        goals = [self._goal(goal, names) for goal in rule.body]
        return Clause(self._atom(rule.head, names), goals, rule.origin)

    def looping_heads(self) -> list[str]:
        looping = (predicate for predicate, kind in self.kinds.items() if kind == "looping")
        return [call_text(self.name(each), ["_"] * each.arity) for each in looping]

    def _atom(self, atom: Atom, names: Mapping[Var, str]) -> str:
        return call_text(self.name(atom.predicate), [term_text(arg, names) for arg in atom.args])

    def _goal(self, goal: Goal, names: Mapping[Var, str]) -> str:
        if isinstance(goal, Atom):
            text = self._atom(goal, names)
            return f"tr_tabled({text})" if self.kinds.get(goal.predicate) == "wrapped" else text
        if isinstance(goal, Negation):
            # Facts need no table, and a wrapped one is complete before it gives an answer.
            inner, kind = self._goal(goal.atom, names), self.kinds.get(goal.atom.predicate)
            return f"tnot({inner})" if kind in ("tabled", "looping") else f"\\+ {inner}"
        assert isinstance(goal, Builtin), "ordering the goals removes the other kind"
        args = [term_text(arg, names) for arg in goal.args]
        args += [] if goal.result is None else [term_text(goal.result, names)]
        if goal.operation == "same":
            return " = ".join(args)
        if goal.operation == "different":
            return (" == " if goal.negated else " \\== ").join(args)
        return "\\+ " * goal.negated + call_text(f"tr_{goal.operation}", args)
