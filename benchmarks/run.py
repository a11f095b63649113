"""Measure Transrun, and print a table. docs/benchmarks.md has the method.

python benchmarks/run.py [--chart FILE.svg] [NAME...]
"""

import tempfile
from pathlib import Path

import click
import ontologies
import rivals
import scaling
from chart import chart
from database import database

BENCHMARKS = {
    each.__name__: each
    for each in (
        *(rivals.startup, rivals.employees, rivals.chain, rivals.closure),
        *(ontologies.reasonable, ontologies.owlrl, rivals.hermit, rivals.tabled),
        *(scaling.tenfold, scaling.shiq, scaling.hybrid, scaling.bound, scaling.optimisations),
        *(ontologies.materialisation, ontologies.store, database),
    )
}
_VERDICTS = {True: ": met", False: ": **missed**", None: ""}


@click.command
@click.argument("names", nargs=-1, type=click.Choice(list(BENCHMARKS)))
@click.option("--chart", "picture", type=Path, help="Also draw the speeds, as SVG.")
def main(names: tuple[str, ...], picture: Path | None) -> None:
    """Run the benchmarks that are named, or all of them."""
    print(f"| workload | against | Transrun | the other | ratio | target |\n|{' --- |' * 6}")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in names or BENCHMARKS:
            for row in BENCHMARKS[name](Path(folder)):
                rows.append(row)
                print(f"| {' | '.join(row[:6])}{_VERDICTS[row.is_met]} |", flush=True)
    if picture:
        picture.parent.mkdir(exist_ok=True)
        picture.write_text(chart(rows))


if __name__ == "__main__":
    main()
