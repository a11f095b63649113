"""Choose the translator for a set of files."""

from collections.abc import Sequence
from dataclasses import replace

from transrun.logic.diagnostics import InputError
from transrun.logic.program import Solve
from transrun.logic.source import Source
from transrun.translators.base import Translator
from transrun.translators.inputs import Input, RdfInput, Written, require_rdf
from transrun.translators.options import LOGICS, Options


def make_translator(inputs: Sequence[Input], options: Options, solve: Solve) -> Translator:
    languages = {each.language for each in inputs if isinstance(each, Written)}
    if "tptp" in languages:
        from transrun.translators.fol.translator import FolTranslator

        return FolTranslator(inputs, options, solve)
    if "loop-elimination" in options.disable:
        hint = "without it, only PTTP's depth limit ends a search"
        raise InputError("loop elimination can be turned off for .p files alone", hint=hint)
    if "hybrid" in languages:
        from transrun.translators.hybrid.translator import HybridTranslator

        return HybridTranslator(inputs, options, solve)
    if languages or options.logic == "shiq":
        from transrun.translators.dl.translator import DlTranslator

        return DlTranslator(inputs, options, solve)
    from transrun.translators.psoa.loading import load_document
    from transrun.translators.psoa.translator import PsoaTranslator

    loaded = load_document([each for each in inputs if isinstance(each, Source)], options)
    graphs = [(each, "rl") for each in inputs if isinstance(each, RdfInput)] + loaded.graphs
    if not graphs and options.logic is None:
        return PsoaTranslator(loaded, options, solve)
    require_rdf()
    from transrun.translators.rdf.translator import RdfTranslator

    logic = options.logic or max((logic for _, logic in graphs), key=LOGICS.index)
    return RdfTranslator(loaded, [file for file, _ in graphs], replace(options, logic=logic), solve)
