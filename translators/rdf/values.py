"""Literals as rdflib's operators are to see them: equal by value, and in SPARQL's order."""

from functools import cached_property
from typing import Any

from rdflib import Literal
from rdflib.term import Node

from transrun.translators.rdf.nodes import identity
from transrun.translators.rdf.operands import order


class _Value(Literal):
    @cached_property
    def _identity(self) -> object:
        return identity(self)

    @cached_property
    def _order(self) -> tuple[Any, ...]:
        return order(self)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Value):
            return self._identity == other._identity
        return isinstance(other, Literal) and self._identity == identity(other)

    def __hash__(self) -> int:
        return hash(self._identity)

    def __lt__(self, other: Any) -> bool:
        return bool(self._order < other._order)


def by_value(node: Node) -> Any:
    return _Value(node) if type(node) is Literal else node
