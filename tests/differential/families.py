"""The kinds of generated programs. Each function gives several, to share one knowledge base."""

from dataclasses import replace
from itertools import product

from differential.arithmetic import FUNCTIONS, apply, is_wide, spell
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
from differential.random_frames import RandomFrames, Style
from differential.random_rules import RandomRules

SMALL = (-7, -1, 0, 1, 2, 3)
EDGES = (2**31 - 1, 2**31, -(2**31), -(2**31) - 1, 46341, 2**32, 2**53 + 1, 2**63 - 1, 1 - 2**63)
HUGE = (2**63, -(2**63), 2**64, 10**30)
FLOATS = (0.0, 1.0, -2.5, 0.1, 2.0**53, 2.0**63, 1e308)
_ARITHMETIC = [key for key in FUNCTIONS if "numeric" in key[0]] + [
    ("iso:mod", 2),
    *((f"iso:{name}", 1) for name in ("abs", "sign", "float", "round", "floor")),
]
_NEGATIONS = (None, "stratified", "loops")


def _in_a_dialect(random, programs):
    dialect = random.choice(("1.x", "1.x", "2015"))
    return [replace(program, dialect=dialect) for program in programs]


def _relations(random, size, negations, sorts):
    makers = (RandomRules(random, tag, random.choice(negations), sorts) for tag in range(size))
    return _in_a_dialect(random, [maker.program() for maker in makers])


def recursion(random, size):
    return _relations(random, size, [None], "v")


def stratified(random, size):
    return _relations(random, size, ["stratified"], "v")


def negative_loops(random, size):
    return _relations(random, size, ["loops"], "v")


def function_terms(random, size):
    return _relations(random, size, _NEGATIONS, "vrr")


def bound_arguments(random, size):
    """Facts with variables, and rules that work only for a caller that gives their inputs."""
    return _relations(random, size, _NEGATIONS, "vvia")


def numbers(random, size):
    wide = random.random() < 0.25
    programs = []
    for tag in range(size):
        pool = random.choice((SMALL, EDGES, EDGES + FLOATS, FLOATS, EDGES + HUGE * 2 * wide))
        values = [*random.sample(pool, 2), *random.sample(SMALL, 2)]
        functions = [
            (name, arity)
            for name, arity in _ARITHMETIC
            for results in [(apply(FUNCTIONS, name, a) for a in product(values, repeat=arity))]
            if wide or not any(map(is_wide, results))
        ]
        texts = [*map(spell, values), *random.choice(([], [], ["_a"], ['"1"']))]
        sorts = random.choice(("vr", "vr", "vri"))
        maker = RandomRules(random, tag, random.choice(_NEGATIONS), sorts, texts, functions)
        programs.append(replace(maker.program(), wide=wide))
    return _in_a_dialect(random, programs)


def _frames(random, size, invents):
    higher = random.random() < 0.5
    any_class = higher and random.random() < 0.4
    dialect, negation = random.choice(("1.x", "1.x", "2015")), random.choice((None, "loops"))
    style = Style(dialect, negation, invents, higher, any_class)
    programs = [RandomFrames(random, tag, style).program() for tag in range(size)]
    return [replace(program, dialect=dialect) for program in programs]


def frames(random, size):
    return _frames(random, size, invents=False)


def existentials(random, size):
    return _frames(random, size, invents=True)


def _rule(random, head, *goals):
    return Rule(head, conjunction(*random.sample(goals, len(goals))))


def _asking(*goals):
    return tuple(Query(goal, tuple(variables(goal))) for goal in goals)


def _counter(random, tag):
    """Counts across an edge of the machine integers, up to a bound."""
    start = random.choice((0, 2**31 - 3, -(2**31) - 2, 2**53 - 2, 2**63 - 12, 2 - 2**63))
    step, name = random.randint(1, 3), f"_count{tag}"
    below = Call("pred:numeric-less-than", ("?x", str(start + random.randint(1, 6))))
    after = Eq("?y", Call("func:numeric-add", ("?x", str(step))))
    rules = (
        Rule(relation(name, str(start))),
        _rule(random, relation(name, "?y"), relation(name, "?x"), below, after),
    )
    near = [relation(name, str(start + n)) for n in (2, 3)]
    return Program(rules, _asking(relation(name, "?n"), *near))


def _fold(random, tag):
    """The factorial and its kin, which have an answer for every natural number."""
    name, operation = f"_fold{tag}", random.choice(("iso:mul", "iso:add", "iso:sub"))
    goals = (
        Call("iso:greater_than", ("?n", "0")),
        Eq("?m", Call("iso:sub", ("?n", "1"))),
        relation(name, "?m", "?s"),
        Eq("?r", Call(operation, ("?n", "?s"))),
    )
    rules = (Rule(relation(name, "0", "1")), _rule(random, relation(name, "?n", "?r"), *goals))
    first, second = (str(random.randint(-1, 20)) for _ in range(2))
    queries = _asking(
        relation(name, first, "?r"),
        relation(name, "3", "6"),
        And((Naf(relation(name, "?n", "6")), Or((Eq("?n", "3"), Eq("?n", second))))),
    )
    return Program(rules, queries, universe=tuple(map(str, range(21))))


def _list(items):
    return Fn("_cons", (items[0], _list(items[1:]))) if items else "_nil"


def _append(random, tag):
    name = f"_append{tag}"
    head = relation(name, Fn("_cons", ("?h", "?t")), "?l", Fn("_cons", ("?h", "?r")))
    rules = [Rule(relation(name, "_nil", "?l", "?l")), Rule(head, relation(name, "?t", "?l", "?r"))]
    random.shuffle(rules)
    items, cut = random.choices(("_a", "_b"), k=3), random.randint(0, 3)
    whole, front, back = _list(items), _list(items[:cut]), _list(items[cut:])
    goals = [
        relation(name, "?x", "?y", whole),
        relation(name, front, back, "?z"),
        relation(name, "?x", back, whole),
        And((relation(name, "?y", "?x", "?z"), relation(name, "?x", "?y", whole))),
    ]
    lists = (_list(each) for n in range(4) for each in product(("_a", "_b"), repeat=n))
    queries = _asking(*random.sample(goals, 3))
    return Program(tuple(rules), queries, universe=("_a", "_b", *lists), closed=True)


def infinite_relations(random, size):
    makers = random.choices((_counter, _fold, _append), k=size)
    return _in_a_dialect(random, [make(random, tag) for tag, make in enumerate(makers)])


def merge(programs):
    rules = tuple(rule for program in programs for rule in program.rules)
    queries = tuple(query for program in programs for query in program.queries)
    return replace(programs[0], rules=rules, queries=queries)
