"""Random rules over objects, classes and descriptors.

Besides plain values, a variable holds an object (`?o`), a class (`?c`) or a slot name (`?s`).
A new object is never made from another generated one, so there are finitely many. How many
there are depends on the mapping, so no program compares them or can count them.
"""

from typing import NamedTuple

from differential.formulas import (
    And,
    Atom,
    Eq,
    Exists,
    Naf,
    Or,
    Query,
    Rule,
    Slot,
    Sub,
    Tup,
    relation,
)
from differential.random_rules import RandomRules


class Style(NamedTuple):
    """What all programs in one knowledge base agree on, since their variables see each other."""

    dialect: str
    negation: str | None
    invents: bool
    """There are existentials and conclusions without an OID."""
    higher: bool
    """Variables stand for classes, predicates and slot names."""
    any_class: bool
    """A conclusion's class may be a variable too."""


class RandomFrames(RandomRules):
    def __init__(self, random, tag, style):
        super().__init__(random, tag, style.negation)
        self.style = style
        self.classes = [f"_{name}{tag}" for name in ("k", "l", "m")]
        self.slots = [f"_{name}{tag}" for name in ("u", "w")]
        self.link = f"_link{tag}"
        self.derived = [p._replace(sorts=p.sorts[:2]) for p in self.derived[:2]]

    def name(self, sort, constants, bound, asking):
        if not self.style.higher or not self.chance(0.2):
            return self.pick(*constants)
        if asking and self.chance(0.7):
            return self.fresh(sort, bound)
        return self.known(sort, bound, constants)

    def descriptors(self, size, term, slot_name):
        modern = self.style.dialect == "1.x"
        tuples, slots = [], []
        for _ in range(size):
            if self.chance(0.35):
                sign = self.pick("", "+", "-") if modern else ""
                tuples.append(Tup(sign, tuple(term() for _ in range(self.pick(1, 1, 2)))))
            else:
                slots.append(Slot(self.pick("-", "-", "+") if modern else "-", slot_name(), term()))
        if len(tuples) > 1 and modern:
            tuples = [Tup(each.sign or "+", each.args) for each in tuples]
        return (*tuples, *slots)

    def atom(self, bound, level, negated=False):
        before = list(bound)
        if self.chance(0.1):
            sides = (self.fresh("c", bound) if self.chance(0.5) else None for _ in range(2))
            return Sub(*(side or self.known("c", before, self.classes) for side in sides))
        if self.style.invents and self.chance(0.25):
            atom = self.goal(self.pick(*self.stored, *self.derived), bound)
            oid = self.fresh("o", bound) if self.chance(0.25) else None
            return Atom(oid, self.name("c", [atom.predicate], bound, True), atom.descriptors)
        if self.chance(0.6 if any(name[1] in "ov" for name in before) else 0.15):
            oid = self.known("ov", before)
        else:
            oid = (
                self.fresh("o" if self.style.invents else "v", bound) if self.chance(0.8) else None
            )
        if self.style.invents and not self.style.higher and self.chance(0.15):
            inner = Atom(self.fresh("o", bound), self.pick(*self.classes))
            descriptors = (Slot("-", self.link, self.pick(inner, inner.oid)),)
        else:
            descriptors = self.descriptors(
                self.pick(0, 0, 1, 1, 1, 1, 2),
                lambda: self.asked("v", before, bound),
                lambda: self.name("s", self.slots, bound, True),
            )
        if self.chance(0.3 if descriptors else 0.1 * (oid in before)):
            return Atom(oid, "Top", descriptors)
        return Atom(oid, self.name("c", self.classes, bound, True), descriptors)

    def negated(self, bound, level, depth):
        # An undefined copy of a true object would show under a `Naf` about that very object.
        hidden = "o" if self.style.negation else ""
        return super().negated([name for name in bound if name[1] != hidden], level, depth)

    def frame(self, oid, bound):
        descriptors = self.descriptors(
            self.pick(0, 1, 1, 2, 3),
            lambda: self.known("vcs", bound),
            lambda: self.name("s", self.slots, bound, False),
        )
        if oid and descriptors and self.chance(0.15):
            return Atom(oid, "Top", descriptors)
        if self.style.any_class and self.chance(0.5):
            return Atom(oid, self.known("c", bound, self.classes), descriptors)
        return Atom(oid, self.pick(*self.classes), descriptors)

    def conclusion(self, bound):
        if self.chance(0.1):
            upper = self.known("c" if self.style.any_class else "", bound, self.classes)
            return Sub(self.known("c", bound, self.classes), upper)
        if not self.style.invents or self.chance(0.45):
            frames = [self.frame(self.known("ov", bound), bound) for _ in range(self.pick(1, 1, 2))]
            return And(tuple(frames)) if frames[1:] else frames[0]
        if self.chance(0.35):
            predicate = self.pick(*self.derived)
            return relation(predicate.name, *(self.known("vcs", bound) for _ in predicate.sorts))
        oid = self.fresh("o", []) if self.chance(0.5) else None
        atom = self.frame(oid, bound)
        if not self.style.higher and self.chance(0.4):
            link = Slot("-", self.link, atom)
            atom = Atom(self.known("v", bound), self.pick(*self.classes), (link,))
        elif oid and self.chance(0.5):
            atom = And((atom, self.frame(oid, bound)))
        return Exists((oid,), atom) if oid else atom

    def rules(self):
        rules = [Rule(self.conclusion([])) for _ in range(self.random.randint(5, 9))]
        rules += [
            Rule(Sub(*self.random.sample(self.classes, 2))) for _ in range(self.pick(0, 1, 2))
        ]
        if self.style.invents:
            rules += [self.rule(p, fact=True) for p in self.stored * 2]
        else:
            self.negation = self.negation and "frames"  # there are no relations to negate
        for _ in range(self.pick(1, 2) if self.style.negation else 0):
            first, second = (Atom("?v", self.pick(*self.classes)) for _ in range(2))
            each = Or(tuple(Eq("?v", value) for value in self.random.sample(self.values, 2)))
            head = And((first, self.frame("?v", ["?v"])))
            rules.append(Rule(head, And(self.shuffled([each, Naf(second)]))))
        for _ in range(self.random.randint(3, 5)):
            bound = []
            body = self.body(bound, 0)
            rules.append(Rule(self.conclusion(bound), body))
        return rules

    def queries(self):
        self.negation = self.negation or "frames"
        queries = [self.query()]
        for _ in range(2):
            bound = []
            queries.append(Query(self.atom(bound, 0), tuple(bound)))
        if self.chance(0.1):
            queries.append(Query(Atom("?x", "Top"), ("?x",)))
        return queries
