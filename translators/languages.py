"""Choose the translator for a set of files."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec

from transrun.logic.diagnostics import BackendError
from transrun.logic.program import Solve
from transrun.logic.source import Source
from transrun.translators.inputs import Input, RdfInput
from transrun.translators.options import LOGICS, Options
from transrun.translators.psoa.loading import load_document
from transrun.translators.psoa.translator import PsoaTranslator


def make_translator(inputs: Sequence[Input], options: Options, solve: Solve) -> PsoaTranslator:
    loaded = load_document([each for each in inputs if isinstance(each, Source)], options)
    graphs = [(each, "rl") for each in inputs if isinstance(each, RdfInput)] + loaded.graphs
    if not graphs and options.logic is None:
        return PsoaTranslator(loaded, options, solve)
    require_rdf()
    from transrun.translators.rdf.translator import RdfTranslator

    logic = options.logic or max((logic for _, logic in graphs), key=LOGICS.index)
    return RdfTranslator(loaded, [file for file, _ in graphs], replace(options, logic=logic), solve)


def require_rdf() -> None:
    if missing := [name for name in ("pyoxigraph", "rdflib", "pyhornedowl") if not find_spec(name)]:
        hint = "install Transrun with its rdf extra: pip install '.[rdf]' in its folder"
        raise BackendError(f"reading RDF needs {missing[0]}, which is not installed", hint=hint)
