"""The reference evaluator itself, on results that are known from the literature."""

import pytest

from differential import models
from differential.arithmetic import FUNCTIONS, TESTS, apply
from differential.formulas import (
    And,
    Atom,
    Call,
    Eq,
    Exists,
    Naf,
    Program,
    Query,
    Rule,
    Slot,
    Sub,
    relation,
    show,
)
from differential.reference import Reference

P, Q, R = relation("_p"), relation("_q"), relation("_r")
YES, UNDEFINED = {(): "true"}, {(): "undefined"}


def well_founded(rules, *queries, **fields):
    return Reference(Program(tuple(rules), queries, **fields)).well_founded()


def facts(name, *pairs):
    return [Rule(relation(name, *pair)) for pair in pairs]


def test_a_game_with_a_cycle_has_won_lost_and_drawn_positions():
    moves = facts("_move", "ab", "ba", "bc", "cd")
    win = Rule(
        relation("_win", "?x"), And((Naf(relation("_win", "?y")), relation("_move", "?x", "?y")))
    )
    assert well_founded([*moves, win], Query(relation("_win", "?x"), ("?x",))) == [
        {("a",): "undefined", ("b",): "undefined", ("c",): "true"}
    ]


def test_a_positive_loop_is_unfounded():
    rules = [Rule(P, Q), Rule(Q, P), Rule(R, Naf(P))]
    assert well_founded(rules, Query(P), Query(R)) == [{}, YES]


def test_a_double_negation_is_a_loop_through_negation():
    assert well_founded([Rule(P, Naf(Naf(P)))], Query(P)) == [UNDEFINED]


def test_a_variable_only_inside_a_negation_is_existential():
    childless = And((relation("_parent", "?", "?x"), Naf(relation("_parent", "?x", "?y"))))
    assert well_founded(facts("_parent", "ab", "bc"), Query(childless, ("?x",))) == [
        {("c",): "true"}
    ]


def test_cases_that_the_well_founded_model_leaves_open_are_cautious_consequences():
    rules = (Rule(P, Naf(Q)), Rule(Q, Naf(P)), Rule(R, P), Rule(R, Q))
    reference = Reference(Program(rules, (Query(P), Query(R))))
    assert reference.well_founded() == [UNDEFINED, UNDEFINED]
    assert reference.stable() == {"brave": [YES, YES], "cautious": [{}, YES]}


def test_an_odd_loop_has_no_stable_model():
    assert list(models.stable_models([("p", [], ["p"]), ("q", [], [])])) == []


def test_only_independent_descriptors_are_seen_through_a_superclass():
    rules = [
        Rule(Sub("_c", "_d")),
        Rule(Atom("_o", "_c", (Slot("+", "_u", "1"), Slot("-", "_w", "2")))),
    ]
    queries = [Query(Atom("_o", "_d", (Slot(sign, "?s", "?"),)), ("?s",)) for sign in "+-"]
    assert well_founded(rules, *queries) == [{}, {("_w",): "true"}]


@pytest.mark.parametrize(("dialect", "answer"), [("2015", YES), ("1.x", {})])
def test_an_unsigned_tuple_is_inherited_only_in_2015(dialect, answer):
    rules = [Rule(Sub("_startup", "_company")), *facts("_startup", "ab")]
    assert well_founded(rules, Query(relation("_company", "a", "b")), dialect=dialect) == [answer]


def test_an_existential_makes_one_object_for_each_binding_of_the_conclusion():
    head = Exists(("?o",), Atom("?o", "_c", (Slot("-", "_u", "?x"),)))
    rules = [*facts("_e", "ab", "ac", "bc"), Rule(head, relation("_e", "?x", "?y"))]
    two = And((Atom("?o", "_c"), Atom("?p", "_c"), Call("iso:generic_not_eq", ("?o", "?p"))))
    one_value = And((two, *(Atom(o, "_c", (Slot("-", "_u", "a"),)) for o in ("?o", "?p"))))
    assert well_founded(rules, Query(two, ("?o",)), Query(one_value)) == [{("*",): "true"}, {}]


def test_an_input_ranges_over_the_universe():
    double = Rule(relation("_double", "?x", "?y"), Eq("?y", Call("iso:add", ("?x", "?x"))))
    query = Query(relation("_double", "?x", "?y"), ("?x", "?y"))
    assert well_founded([double], query, universe=("2", "1.5", "_a")) == [
        {("2", "4"): "true", ("1.5", "3.0"): "true"}
    ]


@pytest.mark.parametrize(
    ("name", "operands", "result"),
    [
        ("iso:int-div", (-7, 2), -3),
        ("iso:rem", (-7, 2), -1),
        ("iso:mod", (-7, 2), 1),
        ("iso:div", (4, 2), 2.0),
        ("iso:div", (1, 0), None),
        ("iso:mul", (1e308, 10), None),
        ("iso:round", (-2.5,), -3),
        ("iso:round", (0.49999999999999994,), 0),
        ("func:substring", ("12345", 0, 3), "12"),
        ("func:substring", ("12345", -3, 5), "1"),
        ("func:concat", ("a", 1), None),
    ],
)
def test_functions(name, operands, result):
    assert repr(apply(FUNCTIONS, name, operands)) == repr(result)


def test_integers_and_floats_are_compared_exactly():
    assert apply(TESTS, "iso:greater_than", (2**53 + 1, 2.0**53))


def test_a_rule_prints_as_psoa():
    rule = Rule(Atom("?o", "_c", (Slot("+", "_u", "1"),)), Naf(relation("_e", "?o", "?")))
    assert show(rule) == "Forall ?o (?o#_c(_u+>1) :- Naf(_e(?o ?)))"
