"""The command `dctm harvest`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from dctm.cli import options
from dctm.cli.command import command

if TYPE_CHECKING:
    from dctm.cli.context import CommandContext


@click.command(short_help="Fetch the records of an OAI-PMH repository, or what has changed.")
@click.argument("url")
@options.folder("The harvest's folder.")
@click.option("--prefix", metavar="NAME", help="The metadata format. Default: oai_dc.")
@click.option("--set", "set_spec", metavar="SET", help="Only this set.")
@click.option("--since", metavar="DATE", help="Only what has changed since this day.")
@options.network(timeout=60)
@options.running
@command
def harvest(
    context: "CommandContext",
    url: str,
    output: Path,
    prefix: str | None,
    set_spec: str | None,
    since: str | None,
    timeout: float,
    retries: int,
) -> bool:
    """Harvest a repository into a folder, which every other command takes as INPUT.

    Run it again to resume, or to fetch only what has changed. Credentials come from DCTM_USER and
    DCTM_PASSWORD, from DCTM_TOKEN, or from .netrc.

    \b
    Example:
      dctm harvest https://repository.example.org/oai -o harvest --set photographs
    """
    from contextlib import closing

    from dctm.core.wording import count_noun
    from dctm.harvesting.client import Client
    from dctm.harvesting.harvester import Harvester

    with (
        closing(Client(url, timeout, retries, context.say)) as client,
        context.progress() as progress,
    ):
        outcome = Harvester(client, output, context.tell, context.say, progress).run(
            prefix, set_spec, since
        )
    fetched = (
        f"{count_noun(outcome.records, 'record')} and {count_noun(outcome.deleted, 'deletion')}"
    )
    if outcome.failure:
        context.say(f"dctm: {outcome.failure}", always=True)
        context.say(
            f"The harvest is incomplete. It has kept {fetched} from this run; run it again to go "
            "on.",
            always=True,
        )
    else:
        context.say(f"Harvested {fetched} into {output}. Next: dctm build {output} -o out")
    return bool(outcome.failure)
