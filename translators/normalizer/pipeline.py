"""The order of the passes."""

from collections.abc import Callable, Iterator

from transrun.translators.normalizer.context import Context
from transrun.translators.normalizer.flatten import flatten
from transrun.translators.normalizer.objectify import objectify
from transrun.translators.normalizer.quantify import quantify
from transrun.translators.normalizer.skolemize import skolemize
from transrun.translators.normalizer.slotribute import slotribute
from transrun.translators.normalizer.split import split
from transrun.translators.normalizer.subclass import subclass
from transrun.translators.normalizer.unnest import unnest
from transrun.translators.psoa.syntax import Document

PASSES: tuple[Callable[[Document, Context], Document], ...] = (
    quantify,
    unnest,
    objectify,
    skolemize,
    slotribute,
    flatten,
    split,
    subclass,
)

STAGES = ("parse", *(each.__name__ for each in PASSES))


def stages(document: Document, context: Context) -> Iterator[tuple[str, Document]]:
    """The document as it was parsed, and after each pass."""
    yield STAGES[0], document
    for each in PASSES:
        document = each(document, context)
        yield each.__name__, document
