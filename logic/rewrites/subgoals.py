"""Keep recursive subgoals from growing without end.

`p(X) :- p(f(X))` has finitely many answers, but asks p(f(a)), p(f(f(a))) and so on. It becomes
`p(X) :- p(T), T = f(X)`.
"""

from dataclasses import replace

from transrun.logic.analysis.dependencies import Dependencies, topic
from transrun.logic.analysis.growth import Growth
from transrun.logic.program import Atom, Builtin, Goal, Program, Rule
from transrun.logic.terms import Compound, Var, variables


def generalise_subgoals(graph: Dependencies, growth: Growth) -> Program:
    """The same program object if no rule needs this."""
    changed: dict[int, Rule] = {}
    for about, rules in graph.rules.items():
        is_finite = about not in graph.moded and about not in growth.endless
        for rule in rules:
            if is_finite or id(rule) in growth.widening:
                body = _body(rule, graph, graph.component[about])
                if len(body) > len(rule.body):
                    changed[id(rule)] = rule._replace(body=body)
    program = graph.program
    if not changed:
        return program
    updated = {p: [changed.get(id(r), r) for r in own] for p, own in program.rules.items()}
    return replace(program, rules=updated)


def _body(rule: Rule, graph: Dependencies, component: int) -> tuple[Goal, ...]:
    goals: list[Goal] = []
    matches: list[Goal] = []
    for goal in rule.body:
        if type(goal) is Atom and graph.component[topic(goal)] == component:
            args = list(goal.args)
            for column, term in enumerate(args):
                passed_on = goal.predicate == rule.head.predicate and term == rule.head.args[column]
                if type(term) is Compound and variables(term.args) and not passed_on:
                    args[column] = whole = Var(f"Term {len(matches) + 1}")
                    matches.append(Builtin("same", (whole,), term))
            goal = Atom(goal.predicate, tuple(args))
        goals.append(goal)
    return (*goals, *matches)
