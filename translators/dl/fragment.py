"""Refuse what lies outside SHIQ or beyond the limits, or leave it out if the user allows that."""

from collections.abc import Iterable

from transrun.logic.diagnostics import BackendError, Diagnostic, LimitError
from transrun.logic.source import Origin
from transrun.translators.dl.hierarchy import Hierarchy
from transrun.translators.dl.printer import show_concept, show_role
from transrun.translators.dl.syntax import AtLeast, AtMost, Concept, DataDomain, Inclusion, Ontology
from transrun.translators.dl.tbox import subconcepts

MAX_CARDINALITY = 100


def restrict(ontology: Ontology, ignore: bool) -> list[Diagnostic]:
    """Take each axiom outside SHIQ out of the ontology. Returns a note, if there was one."""
    hierarchy, outside = Hierarchy(ontology.axioms), ontology.unsupported

    def is_inside(concepts: Iterable[Concept], origin: Origin | None) -> bool:
        faults = [fault for each in concepts if (fault := counting_fault(each, hierarchy, origin))]
        outside.extend(faults[:1])
        return not faults

    ontology.axioms[:] = [
        each
        for each in ontology.axioms
        if not isinstance(each, Inclusion) or is_inside(each[:2], each.origin)
        if not isinstance(each, DataDomain) or is_inside([each.concept], each.origin)
    ]
    for concept in list(ontology.members):
        if not is_inside([concept], ontology.places.get(concept)):
            del ontology.members[concept]
    if not outside:
        return []
    message, origin, *_ = outside[0]
    if not ignore:
        more = f" (and {len(outside) - 1} more)" * bool(outside[1:])
        hint = "--ignore-unsupported leaves such axioms out; answers may then be missing"
        raise BackendError(message + more, origin, hint)
    count = f"{len(outside)} axioms are" if outside[1:] else "1 axiom is"
    return [
        Diagnostic(f"{count} left out, so answers may be missing: {message}", origin, "", "note")
    ]


def counting_fault(
    concept: Concept, hierarchy: Hierarchy, origin: Origin | None
) -> Diagnostic | None:
    """Raises `LimitError` for a number that is too large."""
    for each in subconcepts(concept):
        if not isinstance(each, AtLeast | AtMost) or each.count <= isinstance(each, AtLeast):
            continue
        if below := hierarchy.transitive_below(each.role):
            how = "is" if each.role in below else f"includes {show_role(below[0])}, which is"
            message = f"counting is outside SHIQ where {show_role(each.role)} {how} transitive"
            return Diagnostic(f"{message}: {show_concept(each)}", origin)
        if each.count > MAX_CARDINALITY:
            message = (
                f"a cardinality on {show_role(each.role)} is above the limit of {MAX_CARDINALITY}"
            )
            raise LimitError(message, origin, "name the concept, and state its members instead")
    return None
