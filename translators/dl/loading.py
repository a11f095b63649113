"""Read the files of a SHIQ knowledge base, in any of its notations, into one ontology."""

from collections.abc import Sequence

from transrun.logic.diagnostics import InputError
from transrun.translators.dl.notation import read_notation
from transrun.translators.dl.syntax import Ontology
from transrun.translators.inputs import Input, RdfInput, Written, require_rdf
from transrun.translators.options import Options


def load_ontology(inputs: Sequence[Input], options: Options) -> tuple[Ontology, dict[str, str]]:
    """And the prefixes that its files declare."""
    ontology, prefixes = Ontology(), {}
    if options.logic not in (None, "shiq"):
        raise InputError(
            f"--logic {options.logic} is for RDF", hint="leave it out for SHIQ and DIG"
        )
    for each in inputs:
        if isinstance(each, RdfInput):
            continue
        if isinstance(each, Written) and each.language == "dig":
            from transrun.translators.dl.dig import read_tells

            read_tells(each, ontology)
        elif isinstance(each, Written) or not each.name.endswith(".psoa"):
            read_notation(each, ontology)
        else:
            raise InputError(
                "PSOA cannot be mixed with SHIQ", each.at(0), "use OWL with --logic rl"
            )
    if files := [each for each in inputs if isinstance(each, RdfInput)]:
        require_rdf()
        from transrun.translators.dl.owl import read_owl
        from transrun.translators.imports import Resolver
        from transrun.translators.rdf.graph import Graph

        graph = Graph()
        graph.load(files, Resolver.of(options))
        read_owl(graph, ontology)
        ontology.notes += graph.notes
        prefixes = graph.prefixes
    if any(ontology.values.values()):
        _spell_alike(ontology)
    return ontology, prefixes


def _spell_alike(ontology: Ontology) -> None:
    """Equal values take the first spelling that the data has, so that they join."""
    from transrun.translators.rdf.literals import value_of

    first: dict[object, str] = {}
    for name, rows in ontology.values.items():
        ontology.values[name] = [(s, first.setdefault(value_of(o), o)) for s, o in rows]
