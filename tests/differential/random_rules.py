"""Random rules over relations. Each has a finite meaning, and some order of its goals works.

The letter of a variable is its sort. A `?v` holds one of the program's few plain values. An `?r`
may hold a function term or a computed number too; those are built from plain values alone.
"""

from itertools import count
from typing import NamedTuple

from differential.formulas import (
    And,
    Call,
    Eq,
    Exists,
    Fn,
    Naf,
    Or,
    Program,
    Query,
    Rule,
    conjunction,
    relation,
    variables,
)

COMPARISONS = (
    "pred:numeric-less-than",
    "pred:numeric-greater-than-or-equal",
    "pred:numeric-equal",
    "iso:not_eq",
    "iso:less_than_or_eq",
    "iso:greater_than",
)
UNNAMED = "_unnamed"
"""A constant that no program holds: what is true of it is true of anything."""


class Predicate(NamedTuple):
    name: str
    sorts: str
    """A letter an argument: `v`, `r`, `i` for an input, or `a` where anything may do."""
    level: int


class RandomRules:
    """`negation` is `None`, `"stratified"` or `"loops"`; `tag` sets this program's names apart."""

    def __init__(self, random, tag, negation=None, sorts="v", values=None, functions=()):
        self.random = random
        self.tag = tag
        self.negation = negation
        self.sorts = sorts
        self.values = values or [f"_{name}{tag}" for name in "abcd"[: random.randint(2, 4)]]
        self.numeric = values is not None
        self.functions = functions
        self.numbers = count(1)
        self.stored = [self.predicate("e", 0, "vv"), self.predicate("g", 0, "v")]
        self.derived = [
            self.predicate(name, level, "".join(random.choices(sorts, k=self.pick(1, 1, 2, 2, 3))))
            for level, name in enumerate("pqrs"[: random.randint(2, 4)], 1)
        ]

    def predicate(self, name, level, sorts):
        return Predicate(f"_{name}{self.tag}", sorts, level)

    def pick(self, *options):
        return self.random.choice(options)

    def chance(self, probability):
        return self.random.random() < probability

    def shuffled(self, items):
        return tuple(self.random.sample(items, len(items)))

    def fresh(self, sort, bound):
        bound.append(f"?{sort}{next(self.numbers)}")
        return bound[-1]

    def known(self, sorts, bound, constants=None):
        """A variable that is bound already, or else a constant."""
        names = [name for name in bound if name[1] in sorts]
        return self.pick(*(names if names and self.chance(0.85) else constants or self.values))

    def built(self, bound):
        """A term that is known, and may be rich."""
        if self.chance(0.35):
            return self.known("vr", bound)
        if not self.functions:
            return self.function_term(lambda: self.known("v", bound))
        name, arity = self.pick(*self.functions)
        return Call(name, tuple(self.known("v", bound) for _ in range(arity)))

    def function_term(self, leaf):
        if self.chance(0.6):
            return Fn("_f", (leaf(),))
        if self.chance(0.7):
            return Fn("_h", (leaf(), leaf()))
        # A functor has one shape, or taking it apart could put a rich term in a plain variable.
        return Fn("_nest", (leaf(), Fn("_f", (leaf(),))))

    def asked(self, sort, before, bound):
        """An argument of a goal. What it binds joins `bound`."""
        if sort == "a" and self.chance(0.3):
            return "?"
        if sort in "ia":
            return self.known("v", before)
        if sort == "r" and self.chance(0.35):
            if self.functions:
                return self.built(before)
            return self.function_term(lambda: self.asked("v", before, bound))
        if self.chance(0.08):
            return "?"
        joinable = any(name[1] == sort for name in before)
        if self.chance(0.5 if joinable else 0.12):
            return self.known(sort, bound)
        return self.fresh(sort, bound)

    def atom(self, bound, level, negated=False):
        if self.negation == "stratified":
            usable = [p for p in self.derived if p.level <= level - negated]
        else:
            usable = self.derived
        predicate = self.pick(*(usable if usable and self.chance(0.55) else self.stored))
        return self.goal(predicate, bound)

    def goal(self, predicate, bound):
        before = list(bound)
        return relation(predicate.name, *(self.asked(s, before, bound) for s in predicate.sorts))

    def negated(self, bound, level, depth):
        local = list(bound)
        if depth < 2 and self.chance(0.35):
            if self.chance(0.2):
                return Naf(self.condition(local, level - 1, depth + 1))
            body = self.body(local, level - 1, depth + 1)
        elif self.negation == "loops" and self.chance(0.6):
            predicate = self.pick(*self.derived)
            body = relation(predicate.name, *(self.known("v", bound) for _ in predicate.sorts))
        else:
            body = self.atom(local, level, negated=True)
        return Naf(self.hide(local[len(bound) :], body) if self.chance(0.4) else body)

    def hide(self, names, body):
        return Exists(tuple(names), body) if names else body

    def alternatives(self, bound, level, depth):
        """An `Or` whose branches may all bind one more variable."""
        shared = [] if self.chance(0.4) else [self.fresh("v", [])]
        branches = []
        for _ in range(self.pick(2, 2, 2, 3, 1)):
            local = list(bound)
            goals = [self.body(local, level, depth + 1)]
            goals += [Eq(name, self.known("v", local)) for name in shared]
            branches.append(self.hide(local[len(bound) :], conjunction(*self.shuffled(goals))))
        bound += shared
        return Or(self.shuffled(branches + [Or(())] * self.chance(0.1)))

    def equation(self, bound):
        if "r" in self.sorts and self.chance(0.7):
            value = self.built(bound)
            if not self.functions and self.chance(0.4):
                other = self.function_term(lambda: self.fresh("v", bound))
            else:
                other = self.fresh("r", bound) if self.chance(0.8) else self.known("vr", bound)
        else:
            value = self.known("v", bound)
            other = self.fresh("v", bound) if self.chance(0.6) else self.known("v", bound)
        return Eq(*self.shuffled([value, other]))

    def condition(self, bound, level, depth):
        if self.negation and self.chance(0.6):
            return self.negated(bound, level, depth)
        if depth < 1 and self.chance(0.3):
            return self.alternatives(bound, level, depth)
        if self.chance(0.5):
            return self.equation(bound)
        name = self.pick(*COMPARISONS) if self.numeric else "iso:generic_not_eq"
        return Call(name, (self.known("vr", bound), self.known("vr", bound)))

    def body(self, bound, level, depth=0):
        sizes = (1, 1, 2) if depth else (1, 1, 1, 2, 2, 3)
        atoms = self.pick(*sizes) - (bool(bound) and not depth and self.chance(0.5))
        goals = [self.atom(bound, level) for _ in range(atoms)]
        conditions = self.pick(0, 0, 1) if depth else self.pick(0, 1, 1, 2)
        goals += [self.condition(bound, level, depth) for _ in range(conditions)]
        return conjunction(*self.shuffled(goals))

    def stated(self, sort, bound, anything):
        if sort == "a" and self.chance(0.6):
            reuse = anything and self.chance(0.5)
            return anything[0] if reuse else self.fresh("a", anything)
        return self.built(bound) if sort == "r" else self.known("v", bound)

    def rule(self, predicate, fact=False):
        bound, anything = [], []
        inputs = [self.fresh("v", bound) if sort == "i" else None for sort in predicate.sorts]
        body = And(()) if fact else self.body(bound, predicate.level)
        pairs = zip(inputs, predicate.sorts, strict=True)
        args = [name or self.stated(sort, bound, anything) for name, sort in pairs]
        return Rule(relation(predicate.name, *args), body)

    def closure(self, predicate):
        """Paths along the stored edges: left, right or doubly recursive."""
        own, edge = predicate.name, self.stored[0].name
        first, second = self.pick((own, edge), (edge, own), (own, own))
        steps = [relation(first, "?x", "?y"), relation(second, "?y", "?z")]
        return [
            Rule(relation(own, "?x", "?y"), relation(edge, "?x", "?y")),
            Rule(relation(own, *self.pick(("?x", "?z"), ("?z", "?x"))), And(self.shuffled(steps))),
        ]

    def default(self, predicate):
        """A rule that holds unless a derived atom does, as in a game: loops come easily."""
        bound = []
        inputs = [self.fresh("v", bound) if sort == "i" else None for sort in predicate.sorts]
        move = relation(self.stored[0].name, self.fresh("v", bound), self.fresh("v", bound))
        other = self.pick(predicate, *self.derived)
        unless = Naf(relation(other.name, *(self.known("v", bound) for _ in other.sorts)))
        head = relation(predicate.name, *(name or self.known("v", bound) for name in inputs))
        return Rule(head, And(self.shuffled([move, unless])))

    def rules(self):
        rules = [self.rule(p, fact=True) for p in self.stored for _ in range(2 * len(p.sorts) + 1)]
        for predicate in self.derived:
            if predicate.sorts == "vv" and self.chance(0.4):
                rules += self.closure(predicate)
            if self.negation == "loops" and self.chance(0.8):
                rules += [self.default(predicate), self.rule(predicate)]
                continue
            rules += [self.rule(predicate, fact=True) for _ in range(self.pick(0, 1, 1, 2))]
            rules += [self.rule(predicate) for _ in range(self.pick(1, 2, 2, 3))]
        return rules

    def query(self, predicate=None):
        bound = []
        if predicate is None:
            body = self.body(bound, len(self.derived) + 3)
        elif "i" in predicate.sorts or "a" in predicate.sorts:
            guard = self.goal(self.pick(*self.stored), bound)
            body = And(self.shuffled([guard, self.goal(predicate, bound)]))
        else:
            body = self.goal(predicate, bound)
        body = self.hide([name for name in bound if self.chance(0.1)], body)
        return Query(body, tuple(name for name in variables(body) if name in bound))

    def queries(self):
        predicate = self.pick(*self.derived)
        bound = []
        args = [
            self.pick(*self.values) if sort in "ia" or self.chance(0.6) else self.fresh(sort, bound)
            for sort in predicate.sorts
        ]
        direct = Query(relation(predicate.name, *args), tuple(bound))
        return [direct, self.query(self.pick(*self.derived)), self.query()]

    def program(self):
        universe = (*self.values, UNNAMED)
        return Program(self.shuffled(self.rules()), self.shuffled(self.queries()), "1.x", universe)
