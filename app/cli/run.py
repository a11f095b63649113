"""`transrun run`: answer queries."""

from contextlib import closing
from typing import TYPE_CHECKING, Any

import click

from transrun.cli import options
from transrun.cli.console import Console, save
from transrun.cli.formats import FORMATS, verdict_text
from transrun.cli.inputs import read_inputs, typed_queries
from transrun.cli.suite import run_suite
from transrun.logic.diagnostics import TransrunError
from transrun.logic.source import Source
from transrun.reasoner import Reasoner
from transrun.results import CutOffError, Result
from transrun.settings import Settings
from transrun.translation import translation
from transrun.translators.outcome import ClashError

if TYPE_CHECKING:
    from transrun.translators.base import Question


@click.command(cls=options.Command)
@options.inputs
@options.choice("--format", "form", values=tuple(FORMATS), help="How to print the answers.")
@click.option("--stats", is_flag=True, help="Count loop eliminations and ancestor resolutions.")
@options.settings
@options.inherited("-a", "--allAns", expose_value=False, help="All answers are always printed.")
@options.inherited("-e", "--echoInput", "echo", help="Print the knowledge base first.")
@options.inherited("-p", "--printTrans", "show", help="Print the translated program and queries.")
@options.inherited("-o", "--outputTrans", "output", metavar="FILE", help="Save the program.")
@options.inherited("-t", "--test", "test", help="Run the folder of tests that -i names.")
@click.pass_obj
def run(
    console: Console,
    /,
    files: tuple[str, ...],
    bases: tuple[str, ...],
    queries: tuple[str, ...],
    asks: tuple[str, ...],
    target: str,
    form: str,
    stats: bool,
    echo: bool,
    show: bool,
    output: str | None,
    test: bool,
    **chosen: Any,
) -> None:
    """Answer queries.

    The first FILE is the knowledge base. A later one is more of it if it is RDF, SHIQ, DIG tells
    or TPTP, or begins with RuleML or Document; otherwise it is a query.
    With no query, queries are read from standard input.
    """
    settings = Settings.of(**chosen)
    if test:
        run_suite([*bases, *files], settings, console)
        return
    inputs = read_inputs(files, bases, queries, asks)
    tptp = target == "tptp"
    with closing(Reasoner(inputs.bases, settings, start=not tptp)) as reasoner:
        console.tell(*reasoner.translator.notes)
        questions = reasoner.questions(inputs.queries)
        if echo:
            texts = (b.text if isinstance(b, Source) else b.source().text for b in inputs.bases)
            console.write("".join(text.rstrip() + "\n\n" for text in texts))
        if show or output or tptp:
            program = translation(reasoner, questions, None, tptp)
            if output:
                save(output, program, [*files, *bases, *queries])
            if show or (tptp and not output):
                console.write(program + "\n")
        if not tptp:
            _Dialogue(reasoner, console, form, stats).answer_all(questions, show)


class _Dialogue:
    """A query that fails is reported, and the next one is still answered."""

    def __init__(self, reasoner: Reasoner, console: Console, form: str, stats: bool) -> None:
        self._form = form
        self._stats = stats
        self._reasoner = reasoner
        self._console = console
        self._format = FORMATS[form]
        self._between = "" if form in ("json", "srj") else "\n"
        self._before = ""

    def answer_all(self, questions: list["Question"], show: bool) -> None:
        for each in questions or typed_queries():
            try:
                typed = self._reasoner.questions([each]) if isinstance(each, Source) else []
                self._console.write(self._reasoner.write(typed) + "\n" if show and typed else "")
                for question in typed if isinstance(each, Source) else [each]:
                    self._answer(question)
            except ClashError as error:
                self._console.write(verdict_text(error.verdict, self._form))
                self._console.exit_code = error.exit_code
                return
            except TransrunError as error:
                self._console.fail(error)

    def _answer(self, question: "Question") -> None:
        self._console.tell(*question.notes)
        told = len(question.notes)
        try:
            self._show(self._reasoner.answer(question), told)
        except CutOffError as error:
            self._show(error.result, told)
            raise

    def _show(self, result: Result, told: int) -> None:
        for note in result.notes[told:]:
            click.echo(note, err=True)
        self._console.write(self._before + self._format(result))
        self._before = self._between
        if self._stats:
            counts = ", ".join(f"{name}: {count}" for name, count in result.stats.items())
            click.echo(counts or f"{result.backend} ran no proof search to count", err=True)
