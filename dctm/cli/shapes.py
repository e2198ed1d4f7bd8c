"""The command `dctm shapes`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from dctm.cli import options
from dctm.cli.command import command
from dctm.core import syntaxes

if TYPE_CHECKING:
    from dctm.cli.context import CommandContext


@click.command(short_help="Print the SHACL shapes, for any SHACL engine.")
@options.output(syntaxes.RDF_SYNTAXES)
@options.profile
@options.running
@command
def shapes(context: "CommandContext", output: Path | None, to: str | None) -> None:
    """Print a profile's shapes as one file that any SHACL engine runs on untyped records.

    \b
    Examples:
      dctm shapes -o shapes.ttl
      dctm shapes --profile strict
    """
    from dctm.jobs.convert import write_statements

    syntax = syntaxes.choose(to, output, syntaxes.RDF_SYNTAXES)
    with context.output(output) as stream:
        for finding in context.profile.notices:
            context.tell(finding)
        write_statements(context.profile.standalone(), stream, syntax, None, context.tell)
