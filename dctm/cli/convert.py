from pathlib import Path
from typing import TYPE_CHECKING

import click

from dctm.cli import options
from dctm.cli.command import command
from dctm.core import syntaxes

if TYPE_CHECKING:
    from dctm.cli.context import CommandContext


@click.command(short_help="Convert between syntaxes, and to and from a topic map or the CRM.")
@options.output(syntaxes.SYNTAXES)
@options.model("dc; RDF stays as it is")
@options.profile
@options.inferring
@options.projecting
@options.from_endpoint
@options.reading
@options.running
@command
def convert(
    context: "CommandContext", output: Path | None, to: str | None, model: str | None
) -> None:
    """Convert records, a topic map or CIDOC CRM. Nothing is normalised.

    INPUT is a file, a folder, a .gz or .zip, or - for standard input.

    \b
    Examples:
      dctm convert harvest.xml -o records.ttl
      dctm convert export.csv --to oai_dc
      dctm convert records.ttl -o map.xtm
      dctm convert records.ttl --model crm
      dctm convert map.ltm -o map.ctm
      dctm convert map.xtm --to jsonld
    """
    from dctm.cli.context import is_stdout, is_terminal, records_read
    from dctm.inference import infer
    from dctm.jobs import convert as conversion

    syntax = syntaxes.choose(to, output)
    wanted = syntaxes.choose_model(model, syntax)
    with (
        context.output(output) as stream,
        context.collect(wanted, context.tell, is_terminal(output)) as read,
    ):
        read.note_lack_of_dublin_core()
        infer(read, context.reasoner)
        conversion.write(read, stream, syntax)
    if not is_stdout(output):
        context.say(
            f"Wrote {output}." if read.topic_map else f"{records_read(read)} Wrote {output}."
        )
