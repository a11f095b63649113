"""`transrun check` and `transrun materialize`: questions about a whole ontology."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from transrun.cli import options
from transrun.cli.console import Console, save
from transrun.reasoner import Reasoner
from transrun.settings import Settings
from transrun.translators.inputs import RdfInput, read_input

_CLASH = 1


@click.command(cls=options.Command)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@options.choice("--format", "form", values=("text", "json"), help="How to print the verdict.")
@options.settings
@click.pass_obj
def check(console: Console, /, files: tuple[str, ...], form: str, **chosen: Any) -> None:
    """Look for clashes, and show the triples behind each (exit 1)."""
    with closing(Reasoner([read_input(name) for name in files], Settings.of(**chosen))) as reasoner:
        translator = reasoner.translator
        console.tell(*translator.notes)
        with reasoner.limited():
            clashes = translator.clashes()
    console.exit_code = _CLASH if clashes else 0
    if form == "json":
        import json

        found = [{"rule": rule, "triples": triples} for rule, triples in clashes]
        verdict = {"consistent": not clashes, "complete": translator.complete, "clashes": found}
        console.write(json.dumps(verdict) + "\n")
        return
    for rule, triples in clashes:
        console.write(f"clash ({rule}):\n" + "".join(f"  {each} .\n" for each in triples))
    no_clash = "consistent" if translator.complete else "no clash found by the RL rules"
    console.write(f"{'inconsistent' if clashes else no_clash}\n")


@click.command(cls=options.Command)
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("-o", "--output", metavar="FILE", help="N-Triples, or by .rdf, .owl or .jsonld.")
@click.option("--inferred-only", is_flag=True, help="Leave out the triples that were given.")
@options.settings
@click.pass_obj
def materialize(
    console: Console,
    /,
    files: tuple[str, ...],
    output: str | None,
    inferred_only: bool,
    **chosen: Any,
) -> None:
    """Write every triple that follows, but for literal subjects and reflexive sameAs."""
    inputs, settings = [read_input(name) for name in files], Settings.of(**chosen)
    if not settings.options.logic and not any(isinstance(each, RdfInput) for each in inputs):
        settings = replace(settings, options=replace(settings.options, logic="rl"))
    with closing(Reasoner(inputs, settings)) as reasoner:
        console.tell(*reasoner.translator.notes)
        with reasoner.limited():
            triples = reasoner.ontology.triples(inferred_only)
    from transrun.translators.rdf.syntaxes import write_rdf

    text = write_rdf(triples, Path(output or "").suffix.lower())
    if output:
        save(output, text, files)
    else:
        console.write(text)
