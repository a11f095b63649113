"""`transrun explain`: show why an answer holds, or why there is none."""

from contextlib import closing
from typing import Any

import click

from transrun.cli import options
from transrun.cli.console import Console
from transrun.cli.formats import verdict_text
from transrun.cli.inputs import read_inputs
from transrun.explanation import Explanation
from transrun.logic.diagnostics import TransrunError
from transrun.reasoner import Reasoner
from transrun.settings import Settings
from transrun.translators.outcome import ClashError

_FORMATS = {"text": str, "json": Explanation.to_json, "dot": Explanation.to_dot}


@click.command(cls=options.Command)
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option("--ask", "asks", multiple=True, metavar="QUERY", help="A query; may be repeated.")
@options.choice("--format", "form", values=tuple(_FORMATS), help="dot is for Graphviz.")
@click.option("--limit", type=click.IntRange(1), default=10, help="How many answers. Default: 10.")
@options.settings
@click.pass_obj
def explain(
    console: Console,
    /,
    files: tuple[str, ...],
    asks: tuple[str, ...],
    form: str,
    limit: int,
    **chosen: Any,
) -> None:
    """Print a proof of each answer; or, for No, the goals that fail."""
    inputs = read_inputs(files, (), (), asks)
    with closing(Reasoner(inputs.bases, Settings.of(**chosen))) as reasoner:
        console.tell(*reasoner.translator.notes)
        if not (questions := reasoner.questions(inputs.queries)):
            raise click.UsageError("Give a query, as a file or with --ask.")
        for number, question in enumerate(questions):
            try:
                with console.telling(question.notes):
                    text = _FORMATS[form](reasoner.explain(question, limit))  # type: ignore[operator]
            except ClashError as error:
                console.write(verdict_text(error.verdict, form))
                console.exit_code = error.exit_code
                return
            except TransrunError as error:
                console.fail(error)
            else:
                console.write("\n" * (number > 0 and form == "text") + text + "\n")
