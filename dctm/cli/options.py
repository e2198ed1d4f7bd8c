"""Options that commands share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from dctm.core.syntaxes import (
    DEFAULT_TYPES,
    ENGINES,
    INPUT_SYNTAXES,
    MAPPINGS,
    MODELS,
    PROFILES,
    REASONERS,
)

_Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _all(*decorators: _Decorator) -> _Decorator:
    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def output(syntaxes: dict[str, tuple[str, ...]], default: str = "") -> _Decorator:
    return _all(
        click.option(
            "-o",
            "--output",
            type=click.Path(path_type=Path, readable=False),
            metavar="FILE",
            help="Write here, not to standard output.",
        ),
        click.option(
            "--to",
            type=click.Choice(list(syntaxes), case_sensitive=False),
            help=f"The syntax. Default: by -o's extension, else {default or next(iter(syntaxes))}.",
        ),
    )


def folder(help: str) -> _Decorator:
    kind = click.Path(path_type=Path, readable=False)
    return click.option("-o", "--output", required=True, type=kind, metavar="DIR", help=help)


def model(default: str, models: Sequence[str] = MODELS) -> _Decorator:
    return click.option(
        "--model",
        type=click.Choice(models, case_sensitive=False),
        help=f"What to write. Default: topicmap for a Topic Maps syntax, else {default}.",
    )


def fail_on(default: str) -> _Decorator:
    return click.option(
        "--fail-on",
        type=click.Choice(["violation", "warning", "info", "never"], case_sensitive=False),
        default=default,
        show_default=True,
        help="Exit with 1 if a finding is this severe, or worse.",
    )


def network(timeout: int) -> _Decorator:
    return _all(
        click.option(
            "--timeout",
            type=click.FloatRange(0, min_open=True),
            default=timeout,
            show_default=True,
            metavar="SECONDS",
            help="How long to wait for a server's answer.",
        ),
        click.option(
            "--retries",
            type=click.IntRange(0),
            default=5,
            show_default=True,
            metavar="N",
            help="How often to try a request again.",
        ),
    )


from_endpoint = _all(
    click.option(
        "--endpoint", metavar="URL", help="Read a SPARQL endpoint, in place of INPUT or with it."
    ),
    click.option("--graph", metavar="IRI", help="Only this graph of the endpoint."),
)

reading = _all(
    click.argument("inputs", metavar="INPUT...", nargs=-1),
    click.option(
        "--from",
        "syntax",
        type=click.Choice(INPUT_SYNTAXES, case_sensitive=False),
        help="The syntax to read. Default: told from each file's content.",
    ),
    click.option("--base", metavar="IRI", help="Mint IRIs under this one, and resolve against it."),
    click.option(
        "--source",
        metavar="NAME",
        help="The source's name, for IRIs and ac:source. Default: the file's stem.",
    ),
    click.option("--encoding", metavar="NAME", help="The input's encoding, such as cp1250."),
    click.option(
        "--crosswalk",
        metavar="NAME|FILE",
        help="A built-in crosswalk, or a TOML file that maps fields to terms.",
    ),
    click.option(
        "--split", metavar="SEP", help="Split a table's cells here too, as well as at ||."
    ),
    click.option("--context", metavar="FILE", help="A copy of a JSON-LD context that is remote."),
    click.option(
        "-j",
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        help="Worker processes. Default: one for each core.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run the batches on this Dask cluster."),
)

mapping = click.option(
    "--mapping",
    type=click.Choice(MAPPINGS, case_sensitive=False),
    help="Whose rules link Dublin Core and a map. Default: Pepper's; on the way back, any.",
)

projecting = _all(
    mapping,
    click.option("--about", metavar="IRI", help="The resource that reifies the topic map."),
    click.option(
        "--locators", metavar="PREFIX", help="Make the IRIs under this prefix subject locators."
    ),
    click.option(
        "--default-type",
        type=click.Choice(DEFAULT_TYPES, case_sensitive=False),
        metavar="TYPE",
        help="In the CRM, the DCMI type of an untyped record, or unknown. Default: information.",
    ),
)

profile = _all(
    click.option(
        "--profile",
        metavar="NAME|FILE",
        help=f"The rules: {', '.join(PROFILES)}, or a DCTAP table as CSV or xlsx.",
    ),
    click.option(
        "--shapes", metavar="FILE", help="Your own SHACL, in place of the built-in rules."
    ),
)

validating = _all(
    profile,
    click.option(
        "--engine",
        type=click.Choice(ENGINES, case_sensitive=False),
        help="With pyshacl, that runs all shapes. Default: only those beyond SHACL Core.",
    ),
)

inferring = _all(
    click.option(
        "--infer",
        type=click.Choice(REASONERS, case_sensitive=False),
        help="Add what follows from DCMI's domains, ranges and sub-properties.",
    ),
    click.option("--ontology", metavar="FILE", help="Your own declarations of terms, as RDF."),
)

normalising = _all(
    click.option("--decisions", metavar="FILE", help="A review.csv with same and different in it."),
    click.option("--agents", metavar="FILE", help="An earlier agents.csv, whose IRIs are kept."),
    click.option("--only-agents", is_flag=True, help="Leave dates and other values as they are."),
)

running = _all(
    click.option("-q", "--quiet", is_flag=True, help="Print only errors."),
    click.option("--debug", is_flag=True, help="Show the traceback of an error."),
)
