"""The examples of the DLog paper at any size. Each gives a text, a query and its answers."""

from collections.abc import Iterable
from itertools import pairwise

from workloads import Workload

BASE = "http://example.org/iocaste#"

_IOCASTE = "∃hasChild.(Patricide ⊓ ∃hasChild.¬Patricide) ⊑ Ans"
_ALCOHOLIC = "∃hasFriend.Alcoholic ⊑ ¬Alcoholic\n∃hasParent.¬Alcoholic ⊑ ¬Alcoholic"


def _text(tbox: str, assertions: Iterable[str]) -> str:
    return tbox + "\n" + "".join(f"{each}.\n" for each in assertions)


def _children(size: int) -> list[tuple[str, str]]:
    line = [f"e{n}" for n in range(1, size + 1)]
    return [*(("i", each) for each in line), *pairwise([*line, "t"])]


def iocaste(size: int) -> Workload:
    """The children of i form a line of descent, from a patricide to a parent of one who is not."""
    facts = [f"hasChild({parent}, {child})" for parent, child in _children(size)]
    text = _text(_IOCASTE, [*facts, "Patricide(e1)", "¬Patricide(t)"])
    plain = [*facts, "patricide(e1)", "innocent(t)"]
    return Workload(text, "Ans(?X)", frozenset(["?X=i"]), "".join(f"{each}.\n" for each in plain))


def iocaste_in_owl(size: int) -> Workload:
    """The same in functional syntax. Nothing counts, so unique names need not be stated."""
    innocent = "ObjectComplementOf(:Patricide)"
    child = f"ObjectIntersectionOf(:Patricide ObjectSomeValuesFrom(:hasChild {innocent}))"
    lines = [
        f"Prefix(:=<{BASE}>)",
        "Ontology(",
        "Declaration(Class(:Ans)) Declaration(Class(:Patricide))",
        "Declaration(ObjectProperty(:hasChild))",
        f"SubClassOf(ObjectSomeValuesFrom(:hasChild {child}) :Ans)",
        *(f"ObjectPropertyAssertion(:hasChild :{a} :{b})" for a, b in _children(size)),
        "ClassAssertion(:Patricide :e1)",
        f"ClassAssertion({innocent} :t)",
        ")\n",
    ]
    return Workload("\n".join(lines), "Ans(?X)", frozenset([f"?X=<{BASE}i>"]))


def _alcoholic(facts: list[str], sober: Iterable[str], retrieve: bool) -> Workload:
    text = _text(_ALCOHOLIC, facts)
    if retrieve:
        return Workload(text, "not Alcoholic(?X)", frozenset(f"?X={each}" for each in sober))
    return Workload(text, "not Alcoholic(i0)", frozenset(["Yes"]))


def alcoholic_fork(size: int, retrieve: bool) -> Workload:
    """Two lines of parents lead from i0 to a pair of friends, and i0 is the only answer.

    The proof goes up one line and down the other, to resolve with its very first goal.
    """
    lines = [["i0", *(f"{side}{n}" for n in range(1, size // 2 + 1))] for side in "mf"]
    facts = [f"hasParent({child}, {parent})" for line in lines for child, parent in pairwise(line)]
    return _alcoholic([*facts, f"hasFriend({lines[0][-1]}, {lines[1][-1]})"], ["i0"], retrieve)


def alcoholic_chain(size: int, retrieve: bool) -> Workload:
    """One line of parents, the last a friend of their own child. All the others are answers.

    Each answer follows from the next, so retrieval is quadratic unless proofs are reused.
    """
    facts = [f"hasParent(i{n}, i{n + 1})" for n in reversed(range(size))]
    sober = (f"i{n}" for n in range(size))
    return _alcoholic([f"hasFriend(i{size}, i{size - 1})", *facts], sober, retrieve)
