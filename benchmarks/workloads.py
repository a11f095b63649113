"""Seeded generators. Each gives a knowledge base, a query, and the lines of its answers."""

import random
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from measure import TRANSRUN, Job

_REACH = [
    "Forall ?x ?y (reach(?x ?y) :- edge(?x ?y))",
    "Forall ?x ?y ?z (reach(?x ?z) :- And(reach(?x ?y) edge(?y ?z)))",
]


class Workload(NamedTuple):
    text: str
    query: str
    answers: frozenset[str]
    facts: str = ""
    """The same data for a peer."""


def _document(clauses: Iterable[str]) -> str:
    prefix = "Prefix(pred: <http://www.w3.org/2007/rif-builtin-predicate#>)"
    return f"RuleML({prefix} Assert(\n" + "\n".join(clauses) + "\n))\n"


def employees(count: int) -> Workload:
    """Frames of four slots, in a random tree. Who earns more than someone above them?"""
    chance = random.Random(count)
    salaries = [chance.randrange(30_000, 150_000) for _ in range(count)]
    bosses = ["nobody", *(f"e{chance.randrange(number)}" for number in range(1, count))]
    rows = [(n, f"Person {n}", f"d{n % 50}", salaries[n], bosses[n]) for n in range(count)]
    frame = 'e{}#employee(name->"{}" dept->{} salary->{} boss->{})'
    rules = [
        "Forall ?e ?b (above(?e ?b) :- ?e#employee(boss->?b))",
        "Forall ?e ?b ?c (above(?e ?c) :- And(?e#employee(boss->?b) above(?b ?c)))",
        """Forall ?e ?n ?b ?s ?t (outearns(?n) :- And(?e#employee(name->?n salary->?s)
            above(?e ?b) ?b#employee(salary->?t) External(pred:numeric-greater-than(?s ?t))))""",
    ]
    lowest = salaries[:1]
    for n in range(1, count):
        lowest.append(min(salaries[n], lowest[int(bosses[n][1:])]))
    answers = frozenset(f'?name="Person {n}"' for n in range(count) if salaries[n] > lowest[n])
    facts = "".join("employee(e{},'{}',{},{},{}).\n".format(*row) for row in rows)
    text = _document([*rules, *(frame.format(*row) for row in rows)])
    return Workload(text, "outearns(?name)", answers, facts)


def chain(length: int, slots: bool) -> Workload:
    """chain(k) of Zou and Boley's PSOA2Prolog paper: one fact, passed on by k rules."""
    pattern = "p1->{} p2->{} p3->{}" if slots else "{} {} {}"
    args = pattern.format("?X", "?Y", "?Z")
    clauses = [f"_r0({pattern.format('_a1', '_a2', '_a3')})"]
    clauses += [f"Forall ?X ?Y ?Z (_r{n + 1}({args}) :- _r{n}({args}))" for n in range(length)]
    text = "Document(Group(\n" + "\n".join(clauses) + "\n))\n"
    return Workload(text, f"_r{length}({args})", frozenset(["?X=_a1 ?Y=_a2 ?Z=_a3"]))


def closure(nodes: int, edges: int) -> Workload:
    """A random graph, and all that each node reaches."""
    chance, following = random.Random(nodes), [set[int]() for _ in range(nodes)]
    pairs = [divmod(each, nodes) for each in chance.sample(range(nodes * nodes), edges)]
    for a, b in pairs:
        following[a].add(b)
    answers: list[str] = []
    for start in range(nodes):
        reached, new = set[int](), following[start]
        while new:
            reached |= new
            new = set[int]().union(*(following[each] for each in new)) - reached
        answers += (f"?x=_n{start} ?y=_n{each}" for each in reached)
    text = _document([*_REACH, *(f"edge(n{a} n{b})" for a, b in pairs)])
    facts = "".join(f"n{a},n{b}\n" for a, b in pairs)
    return Workload(text, "reach(?x ?y)", frozenset(answers), facts)


def rings(edges: int, size: int) -> Workload:
    """A graph of separate cycles with `size` nodes each. What does one node reach?"""
    facts = [f"edge(n{n} n{n - n % size + (n + 1) % size})" for n in range(edges)]
    answers = frozenset(f"?y=_n{n}" for n in range(size))
    return Workload(_document([*_REACH, *facts]), "reach(n1 ?y)", answers)


def game(size: int) -> Workload:
    """Separate lines of 20 positions, each with two constrained moves and a loop at its start.

    Four positions of a line win, ten win on a condition, and two are undefined. Only the
    positions are given as its answers.
    """
    lines = ["use 'geography.shiq' as 'g'.", "win(X) :- move(X, Y), neg(win(Y))."]
    for part in range(size // 20):
        p = [f"p{part}_{n}" for n in range(20)]
        lines += [f"move({p[n]}, {p[n + 1]})." for n in range(18)]
        lines.append(f"move({p[1]}, {p[0]}).")
        lines.append(f"move({p[18]}, {p[19]}) :- dl(g#Europe({p[19]})).")
        lines.append(f"move({p[8]}, {p[19]}) :- dl(neg(g#Finland({p[19]}))).")
    winning = (0, 1, 2, 4, 6, 8, *range(9, 19))
    answers = frozenset(f"X=p{part}_{n}" for part in range(size // 20) for n in winning)
    return Workload("\n".join(lines) + "\n", "win(X)", answers)


def command(path: Path, workload: Workload, *options: str) -> Job:
    path.write_text(workload.text, encoding="utf-8")
    return Job([TRANSRUN, *options, path, "--ask", workload.query], workload.answers)
