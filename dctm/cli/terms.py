"""The command `dctm terms`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from dctm.cli import options
from dctm.cli.command import command
from dctm.core import syntaxes

if TYPE_CHECKING:
    from dctm.cli.context import CommandContext


@click.command(short_help="Print the DCMI terms, as RDF or as a topic map.")
@options.output(syntaxes.GRAPH_SYNTAXES)
@click.option(
    "--edition",
    type=click.Choice(["2012", "2020"]),
    help="Only the strict ranges of 2012, or only the rangeIncludes of 2020. Default: both.",
)
@options.model("dc", ("dc", "topicmap"))
@options.running
@command
def terms(
    context: "CommandContext",
    output: Path | None,
    to: str | None,
    edition: str | None,
    model: str | None,
) -> None:
    """Print every DCMI term with its label, domain, range and super-property.

    \b
    Examples:
      dctm terms --edition 2020 -o dcmi.ttl
      dctm terms --to ctm
    """
    from dctm.jobs.convert import write_statements
    from dctm.projections.topicmap.dcmi_map import dcmi_map
    from dctm.rdf import vocabulary

    syntax = syntaxes.choose(to, output, syntaxes.GRAPH_SYNTAXES)
    model = syntaxes.choose_model(model, syntax)
    statements = dcmi_map(edition) if model == "topicmap" else vocabulary.dcmi_terms(edition)
    with context.output(output) as stream:
        write_statements(statements, stream, syntax, model, context.tell)
