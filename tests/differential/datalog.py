"""Writes a case of the Datalog conformance suite as PSOA.

In a rule every name in an argument is a variable, and `_` is a new one. Data that is not an
integer becomes a string.
"""

import ast
import re

from differential.arithmetic import spell
from differential.formulas import document

_OPERATORS = {ast.Add: "add", ast.Sub: "subtract", ast.Mult: "multiply"}
_NAME_OR_STRING = re.compile(r'("[^"]*")|\b(?!not\s)([A-Za-z_]\w*)')


def _parse(text):
    """Goals are Python expressions, once no name can be a keyword."""
    safe = _NAME_OR_STRING.sub(lambda found: found[1] or f"_{found[2]}", text.strip())
    return ast.parse(f"[{safe}]", mode="eval").body.elts


def _write(node):
    match node:
        case ast.Call(ast.Name(name), args):
            return f"{name}({' '.join(map(_write, args))})"
        case ast.UnaryOp(ast.Not(), operand):
            return f"Naf({_write(operand)})"
        case ast.BinOp(left, operator, right):
            name = _OPERATORS[type(operator)]
            return f"External(func:numeric-{name}({_write(left)} {_write(right)}))"
        case ast.Name(name):
            return "?" if name == "__" else f"?{name[1:]}"
    return spell(ast.literal_eval(node))


def rule(text):
    head, _, body = text.strip().removesuffix(".").partition(":-")
    clause = f"{_write(*_parse(head))} :- And({' '.join(map(_write, _parse(body)))})"
    names = " ".join(dict.fromkeys(re.findall(r"\?\w+", clause)))
    return f"Forall {names} ({clause})" if names else clause


def knowledge_base(program):
    tables = program["facts"].items()
    facts = [f"_{name}({' '.join(map(spell, row))})" for name, rows in tables for row in rows]
    return document([*facts, *map(rule, program["rules"])])


def arity(program, name, expected):
    if rows := expected or program["facts"].get(name):
        return len(rows[0])
    heads = (_parse(text.partition(":-")[0])[0] for text in program["rules"])
    return next(len(head.args) for head in heads if head.func.id == f"_{name}")
