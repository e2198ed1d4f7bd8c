"""The command `dctm load`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dctm.cli import options
from dctm.cli.command import command
from dctm.core.syntaxes import PROTOCOLS

if TYPE_CHECKING:
    from dctm.cli.context import CommandContext


@click.command(short_help="Fill a triple store: an embedded one, or one at an address.")
@click.option(
    "--store", type=click.Path(path_type=Path), metavar="DIR", help="An embedded store's folder."
)
@click.option("--endpoint", "url", metavar="URL", help="A remote store, or its SPARQL endpoint.")
@click.option("--graph", "name", metavar="IRI", help="The named graph for the records.")
@click.option("--replace", is_flag=True, help="Take the place of what the graphs hold.")
@click.option("--query-url", metavar="URL", help="Where queries go, if that is not a usual path.")
@click.option("--update-url", metavar="URL", help="The same for SPARQL Update.")
@click.option("--graph-store-url", metavar="URL", help="The same for the Graph Store Protocol.")
@options.choice(
    "--protocol", PROTOCOLS, "How to upload. Default: graph-store, if the store has that."
)
@options.network(timeout=300)
@options.reading
@options.running
@command
def load(
    context: "CommandContext",
    store: Path | None,
    url: str | None,
    name: str | None,
    replace: bool,
    protocol: str | None,
    **remote: Any,
) -> None:
    """Load records, or all the graphs of a build folder. Loading the same again adds nothing.

    Credentials come from DCTM_USER and DCTM_PASSWORD, from DCTM_TOKEN, or from .netrc.

    \b
    Examples:
      dctm load out --store store
      dctm load out --endpoint http://localhost:7878 --replace
    """
    from contextlib import closing

    from dctm.core.errors import DctmError
    from dctm.core.wording import count_noun
    from dctm.jobs.load import Loader

    tell = context.tell
    loader = Loader(context.inputs, context.reading, lambda: context.read(None, tell), tell, name)
    if store and not url:
        counts = loader.to_store(store, replace, context.progress)
    elif url and not store:
        from dctm.stores.endpoint import Endpoint, EndpointOptions

        with closing(Endpoint(EndpointOptions(url, **remote), context.say)) as endpoint:
            counts = loader.to_endpoint(endpoint, replace, protocol, context.progress)
    else:
        raise DctmError("say where to load it, with either --store DIR or --endpoint URL")
    for graph, count in counts.items():
        context.say(f"<{graph}> has {count_noun(count, 'triple')}.")
    if lacking := loader.lacking():
        context.say(f"{lacking} Any such graph that the store has is as it was.")
    if store:
        context.say(f"Next: dctm query {store} top-creators, or dctm serve {store}")
