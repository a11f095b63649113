"""Texts for the fuzzer: valid PSOA, damaged PSOA and token soup."""

import re

from differential import families
from differential.formulas import document, show

CLAUSES = [
    'o#c(+[a 1] -[b] s->2.5 t+>"x\\n"@en)',
    "o#a(s->#b(t->_))#c",
    "p(f(+[a] ) g() -3 1e+21 15_minutes é <http://e/a> func:x)",
    'q("1"^^<http://www.w3.org/2001/XMLSchema#integer> "a"^^iso:type Top)',
    "Group(a##b b##Top /* comment */ Top() <!-- comment --> ) % comment",
    "Forall ?x (Exists ?y (And(?y#c(s->?x) ?x##d)) :- Or(p(?x) Or() ?x = f(?)))",
    "Forall ?p ?x (?x#?p(?p->?x) :- And(?p(?x) Naf(Exists ?y (?y#Top(s->?x)))))",
    "r(?y) :- And(?y = External(func:numeric-add(1 func:numeric-mod(?x 2))) q(?x))",
    "Forall ?x (t(?x) :- External(pred:is-literal-string(?x)))",
    "same(?x ?x)",
]
QUERIES = [
    "?o#c(s->?v +[?a ?])",
    "And(p(?x) Naf(q(?x ?y)) ?x##?c ?z#Top)",
    "Exists ?x (Or(?p(?x) ?x = External(iso:abs(-1))))",
    "_1#_skolem1(_oidcons(p a)->#c)",
]
_WORDS = r"""
    ( ( ( ) ) ) [ ] +[ -[ -> +> # ## = :- ? ?x ?y ?1 _ _a a p f c Top And Or Naf Exists Forall
    External RuleML Document Assert Group Query Base Prefix Import And( Or( Naf( External( p(
    0 -0.0 1 -3 2.5 1e999 1e-999 .5 1. +1 007 99999999999999999999 1_ a-b a.b - + . , ; ' \ " ""
    "a" "\q" "\"" "a"@en "a"@ "a"^^ ^^ @ < > <> <a> <http://e/a> : :a e:a func: func:concat
    iso:add pred:contains % /* */ <!-- --> _1 _skolem1 _oidcons é ٣ ² 😀 “
    "x"^^<http://www.w3.org/2001/XMLSchema#integer> "NaN"^^<http://www.w3.org/2001/XMLSchema#double>
    "a"^^<http://www.w3.org/2007/rif#local> "a"^^<http://www.w3.org/2007/rif#iri>
"""
TOKENS = [*_WORDS.split(), "\n", "\r", "\t", "\0", "\ufeff", "\u200b", "\u2028", "\u0301", "\x1a"]
_PIECE = re.compile(r'"[^"\n]*"|<[^<>\s]*>|[-+]>|:-|[?\w]+(?:[-:]\w+)*|\s+|.')
_FAMILIES = (families.function_terms, families.numbers, families.frames, families.existentials)


def valid(random):
    """A document and some queries."""
    if random.random() < 0.3:
        (program,) = random.choice(_FAMILIES)(random, 1)
        clauses, queries = map(show, random.sample(program.rules, 3)), map(show, program.queries)
        return document(clauses, program.dialect), list(queries)
    clauses = random.sample(CLAUSES, random.randint(1, 3))
    text = document(clauses, random.choice(("1.x", "2015")))
    if random.random() < 0.1:
        text = text.replace("(\n", "(\nBase(<http://e/b/>) Prefix(: <c#>)\n", 1)
    return text, QUERIES


def soup(random):
    return random.choice((" ", " ", "")).join(random.choices(TOKENS, k=random.randint(0, 12)))


def mutate(random, text):
    pieces = _PIECE.findall(text) or [""]
    for _ in range(random.choice((1, 1, 1, 2, 4))):
        start = random.randrange(len(pieces))
        other = random.randrange(len(pieces))
        match random.randrange(8):
            case 0:
                pieces[start] = ""
            case 1:
                pieces[start] += random.choice(TOKENS)
            case 2 | 3:
                pieces[start] = f" {random.choice(TOKENS)} "
            case 4:
                pieces[start], pieces[other] = pieces[other], pieces[start]
            case 5:
                pieces[start] = "".join(pieces[other : other + random.randint(1, 12)])
            case 6:
                pieces[start] = f"{random.choice(CLAUSES + QUERIES)} "
            case 7 if random.random() < 0.03:
                depth = random.choice((30, 990, 1100))
                opening = random.choice(("f(", "And(", "Naf(", "o#c(", "Group(", "("))
                pieces[start] = opening * depth + pieces[start] + ")" * depth
            case 7:
                pieces[start] = pieces[start][: random.randrange(3)]
    return "".join(pieces)


_PLAIN = r"""
    a _a b 1 -1 +1 1.0 -0.0 1e3 007 15_minutes a-b a.b é _ Top <http://e/a> <a#b> iso:x iso: "a" ""
    "(" ")" "%" "a->b" "\"" "a"@en "1"^^<http://www.w3.org/2001/XMLSchema#int> f(a) f() ?x o#c And
"""
_VALUES = [*_PLAIN.split(), '"a b"', '" a "', '"[ 1 ]"', "e\u0301"]
_SHAPES = """
    p({} {})|p({})|p( {}\t{} )|q(+[{}] -[{}])|p([{} {}])|{}#c|{}#c(s->{} t+>{})|c(s->{})|c({}->{})
    |p(f({}) {})|p(f(g({})))|p({} %x y\n{})|p({} /* a */ {})|{}##{}|p({}) :- q({})|p({})\n:- q(a)
    |o#c({} s -> {})|p ({})|o#c({})#d|p()|p(s->o#d({}))|Group(p({}))
"""


def many_facts(random, number):
    """A document in which facts of a few shapes recur, with values that are hard to cut out."""
    shapes = random.sample(_SHAPES.split("|"), random.randint(1, 5))
    values = random.sample(_VALUES, random.randint(2, 8))
    facts = (random.choice(shapes).format(*random.choices(values, k=3)) for _ in range(number))
    return document(facts, random.choice(("1.x", "2015")))
