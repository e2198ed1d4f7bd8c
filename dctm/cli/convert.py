"""The command `dctm convert`."""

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
    from dctm.jobs import convert as job
    from dctm.jobs.read import note_lack_of_dublin_core

    syntax, tell = syntaxes.choose(to, output), context.tell
    model = syntaxes.choose_model(model, syntax)
    with context.output(output) as stream, context.read(model, tell, is_terminal(output)) as input:
        note_lack_of_dublin_core(input, tell)
        infer(input.collection, context.reasoner)
        job.convert(input, stream, syntax, model, tell, context.map_options, context.crm_options)
    if not is_stdout(output):
        wrote = f"Wrote {output}."
        context.say(wrote if input.topic_map else f"{records_read(input)} {wrote}")
