from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dctm.cli import options
from dctm.cli.command import command
from dctm.core import syntaxes

if TYPE_CHECKING:
    from dctm.cli.context import CommandContext


@click.command(short_help="Lift agents from text into entities, and clean the other values.")
@options.output(syntaxes.GRAPH_SYNTAXES)
@options.normalising
@options.inferring
@options.from_endpoint
@options.reading
@options.running
@command
def normalise(
    context: "CommandContext", output: Path | None, to: str | None, **normalising: Any
) -> None:
    """Lift creators, contributors, publishers and rights holders into Agent entities.

    Dates, languages, types, formats and rights get their standard forms. For the list of all
    changes, and the names to review, run build.

    INPUT is a file, a folder, a .gz or .zip, or - for standard input. Also spelt normalize.

    \b
    Example:
      dctm normalise harvest.xml -o graph.ttl
    """
    from dctm.cli.context import is_terminal, records_read
    from dctm.inference import infer
    from dctm.jobs import convert as conversion
    from dctm.normalisation.normaliser import Normaliser, normalise_options

    syntax = syntaxes.choose(to, output, syntaxes.GRAPH_SYNTAXES)
    chosen = normalise_options(context.reading.base, **normalising)
    with (
        context.output(output) as stream,
        context.collect("dc", context.tell, is_terminal(output)) as read,
    ):
        read.note_lack_of_dublin_core()
        normaliser = Normaliser(read, chosen)
        clean = normaliser.run()
        normaliser.note_placeholders()
        infer(clean, context.reasoner)
        conversion.write(clean.wanting(syntaxes.choose_model(None, syntax)), stream, syntax)
    context.say(f"{records_read(read)} {normaliser.summary()}")
