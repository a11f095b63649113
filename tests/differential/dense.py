"""Small programs that are nearly all loops, which is where the engines' tabling goes wrong."""

from itertools import pairwise

from differential.formulas import (
    And,
    Call,
    Eq,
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


def _tangle(random, tag, negative):
    """Dense ground rules, in which loops through negation run into positive loops."""
    size = random.randint(3, 9)
    one_predicate = random.random() < 0.5
    atoms = [
        relation(f"_t{tag}", str(n)) if one_predicate else relation(f"_t{tag}x{n}")
        for n in range(size)
    ]
    rules = [Rule(random.choice(atoms))] if random.random() < 0.3 or not negative else []
    for head in atoms + random.choices(atoms, k=random.randint(0, 3 * size // 2)):
        goals = random.choices(atoms, k=random.choice((1, 1, 2, 2, 2, 3)))
        body = conjunction(*(Naf(goal) if random.random() < negative else goal for goal in goals))
        rules.append(Rule(head, body))
    random.shuffle(rules)
    # Which atom is called first decides which goals an engine delays.
    order = random.sample(range(size), size)
    every = Or(tuple(And((Eq("?n", str(n)), atoms[n])) for n in order))
    queries = [Query(every, ("?n",)), *(Query(atom) for atom in random.sample(atoms, 2))]
    if one_predicate:
        queries[-1] = Query(relation(f"_t{tag}", "?n"), ("?n",))
    return Program(tuple(rules), tuple(queries))


def tangles(random, size):
    return [_tangle(random, tag, random.choice((0.3, 0.5, 0.7))) for tag in range(size)]


def _web(random, tag):
    """Mutual and non-linear recursion over a graph with cycles, asked with any arguments bound."""
    nodes = [str(n) for n in range(random.randint(3, 5))]
    edge, *derived = (f"_{name}{tag}" for name in "epqr"[: random.randint(2, 4)])
    rules = [Rule(relation(edge, *random.choices(nodes, k=2))) for _ in range(len(nodes) + 2)]
    rules.append(Rule(relation(random.choice(derived), "?x", "?y"), relation(edge, "?x", "?y")))
    for name in derived + random.choices(derived, k=random.randint(1, 3)):
        chain = ["?x", *["?y", "?z"][: random.choice((0, 1, 1, 1, 2))], "?w"]
        chain = [random.choice(nodes) if random.random() < 0.15 else each for each in chain]
        goals = [
            relation(random.choice((edge, *derived, *derived)), *pair[:: random.choice((1, 1, -1))])
            for pair in pairwise(chain)
        ]
        random.shuffle(goals)
        rules.append(Rule(relation(name, chain[0], chain[-1]), conjunction(*goals)))
    random.shuffle(rules)
    first, second = random.choices(nodes, k=2)
    each = And((relation(edge, "?a", "?"), relation(edge, "?", "?b")))
    goals = [
        relation(random.choice(derived), first, second),
        relation(
            random.choice(derived), *random.choice((("?a", "?b"), (first, "?b"), ("?a", second)))
        ),
        And((each, relation(random.choice(derived), "?a", "?b"))),
    ]
    return Program(tuple(rules), tuple(Query(goal, tuple(variables(goal))) for goal in goals))


def positive_cycles(random, size):
    return [
        _web(random, tag) if random.random() < 0.6 else _tangle(random, tag, negative=0)
        for tag in range(size)
    ]


def _ladder(random, tag, values, grow):
    """Each rule holds for a few values only, but asks about larger ones."""
    known, view, *derived = (f"_{name}{tag}" for name in "edpqr"[: random.randint(3, 5)])
    pairs = [random.choices(values, k=2) for _ in range(5)]
    rules = [Rule(relation(known, *pair)) for pair in pairs]
    rules += [Rule(relation(view, "?x", "?y"), relation(known, "?x", "?y"))]
    rules += [Rule(relation(random.choice(derived), *random.choices(values, k=2)))]
    for name in derived + random.choices(derived, k=random.randint(0, 2)):
        goals = [relation(random.choice((known, view, view, *derived)), "?x", "?y")]
        for result in ("?u", "?v")[: random.randint(1, 2)]:
            larger = grow(random.choice(("?x", "?y")))
            if random.random() < 0.5:
                goals, larger = [*goals, Eq(result, larger)], result
            args = random.sample((larger, random.choice(("?x", "?y", "?"))), 2)
            asked = relation(random.choice(derived), *args)
            goals.append(Naf(asked) if random.random() < 0.6 else asked)
        random.shuffle(goals)
        rules.append(Rule(relation(name, "?x", "?y"), conjunction(*goals)))
    patterns = (pair := random.choice(pairs), (pair[0], "?b"), ("?a", "?b"))
    goals = [relation(random.choice(derived), *each) for each in patterns]
    return Program(tuple(rules), tuple(Query(goal, tuple(variables(goal))) for goal in goals))


def counting_loops(random, size):
    def grow(name):
        return Call(random.choice(("iso:add", "iso:mul")), (name, "2"))

    return [_ladder(random, tag, [*"12345"], grow) for tag in range(size)]


def nesting_loops(random, size):
    def grow(term):
        return Fn("_f", (term,))

    values = ["_a", "_b", grow("_a"), grow("_b"), grow(grow("_a"))]
    return [_ladder(random, tag, values, grow) for tag in range(size)]
