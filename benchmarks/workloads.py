"""Seeded generators. Each gives a knowledge base, a query and the number of its answers."""

import random
from typing import NamedTuple


class Workload(NamedTuple):
    text: str
    query: str
    answers: int


def _document(clauses: list[str]) -> str:
    prefix = "Prefix(pred: <http://www.w3.org/2007/rif-builtin-predicate#>)"
    return f"RuleML({prefix} Assert(\n" + "\n".join(clauses) + "\n))\n"


def employees(count: int) -> Workload:
    """Frames of four slots. Who earns more than their boss?"""
    chance = random.Random(count)
    salaries = [chance.randrange(30_000, 150_000) for _ in range(count)]
    bosses = [chance.randrange(max(1, number)) for number in range(count)]
    frames = [
        f'e{n}#employee(name->"Person {n}" dept->d{n % 50} salary->{salary} boss->e{boss})'
        for n, (salary, boss) in enumerate(zip(salaries, bosses, strict=True))
    ]
    rule = """Forall ?e ?n ?d ?b ?s ?t (outearns(?n ?d) :- And(
        ?e#employee(name->?n dept->?d salary->?s boss->?b) ?b#employee(salary->?t)
        External(pred:numeric-greater-than(?s ?t))))"""
    answers = sum(salaries[n] > salaries[bosses[n]] for n in range(count))
    return Workload(_document([rule, *frames]), "outearns(?name ?dept)", answers)


def chain(length: int, slots: bool, dialect: str = "2015") -> Workload:
    """chain(k) of Zou and Boley's PSOA2Prolog paper: one fact, passed on by k rules."""
    pattern = "p1->{} p2->{} p3->{}" if slots else "{} {} {}"
    args = pattern.format("?X", "?Y", "?Z")
    clauses = [f"_r0({pattern.format('_a1', '_a2', '_a3')})"]
    clauses += [f"Forall ?X ?Y ?Z (_r{n + 1}({args}) :- _r{n}({args}))" for n in range(length)]
    text = "Document(Group(\n" + "\n".join(clauses) + "\n))\n"
    return Workload(text if dialect == "2015" else _document(clauses), f"_r{length}({args})", 1)


def rings(edges: int, size: int) -> Workload:
    """A graph of separate cycles with `size` nodes each. What does one node reach?"""
    facts = [f"edge(n{n} n{n - n % size + (n + 1) % size})" for n in range(edges)]
    rules = [
        "Forall ?x ?y (reach(?x ?y) :- edge(?x ?y))",
        "Forall ?x ?y ?z (reach(?x ?z) :- And(reach(?x ?y) edge(?y ?z)))",
    ]
    return Workload(_document([*rules, *facts]), "reach(n1 ?y)", size)


def game(size: int) -> Workload:
    """Separate lines of 20 positions, each with two constrained moves and a loop at its start.

    Four positions of a line win, ten win on a condition, and two are undefined.
    """
    lines = ["use 'geography.shiq' as 'g'.", "win(X) :- move(X, Y), neg(win(Y))."]
    for part in range(size // 20):
        p = [f"p{part}_{n}" for n in range(20)]
        lines += [f"move({p[n]}, {p[n + 1]})." for n in range(18)]
        lines.append(f"move({p[1]}, {p[0]}).")
        lines.append(f"move({p[18]}, {p[19]}) :- dl(g#Europe({p[19]})).")
        lines.append(f"move({p[8]}, {p[19]}) :- dl(neg(g#Finland({p[19]}))).")
    return Workload("\n".join(lines) + "\n", "win(X)", size // 20 * 16)
