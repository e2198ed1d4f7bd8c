from pathlib import Path
from typing import TYPE_CHECKING

import click

from dctm import syntaxes
from dctm.cli import options
from dctm.cli.command import command

if TYPE_CHECKING:
    from dctm.cli.run import Run


@click.command(short_help="Print the SHACL shapes, for any SHACL engine.")
@options.output(syntaxes.RDF_SYNTAXES)
@options.running
@command
def shapes(run: "Run", output: Path | None, to: str | None) -> None:
    """Print the shapes as one file that any SHACL engine runs on untyped records.

    \b
    Example:
      dctm shapes -o shapes.ttl
    """
    from dctm import conversion
    from dctm.validation.shapes import standalone_shapes

    syntax = syntaxes.choose(to, output, syntaxes.RDF_SYNTAXES)
    with run.output(output) as stream:
        conversion.write_statements(standalone_shapes(), stream, syntax, None, run.tell)
