from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dctm.cli import options
from dctm.cli.command import command
from dctm.core.syntaxes import BUILD_OUTPUTS

if TYPE_CHECKING:
    from dctm.cli.context import CommandContext


@click.command(short_help="The main job: a report, Agent entities and projections, in one folder.")
@options.folder("The build folder.")
@click.option("--only", metavar="NAME,...", help=f"Write only these: {', '.join(BUILD_OUTPUTS)}.")
@options.fail_on("never")
@options.validating
@options.normalising
@options.inferring
@options.projecting
@options.from_endpoint
@options.reading
@options.running
@command
def build(
    context: "CommandContext", output: Path, only: str | None, fail_on: str, **normalising: Any
) -> bool:
    """Validate, normalise and project the records, and write a build folder.

    INPUT is a file, a folder, a .gz or .zip, or - for standard input.

    \b
    Example:
      dctm build harvest/ -o out --base https://data.example.org/
    """
    from contextlib import closing

    from dctm.cli.context import records_read
    from dctm.core.wording import count_noun
    from dctm.jobs import build as pipeline
    from dctm.reports.phrases import extent
    from dctm.validation.log import FindingLog

    names = [name.strip() for name in only.split(",")] if only else None
    log = context.enter_context(closing(FindingLog()))
    stages = pipeline.Stages(context.reading, context.profile, context.reasoner, **normalising)
    with (
        pipeline.build_folder(output, names, context.sources(skip=output).paths, stages) as folder,
        context.collect("dc", context.logging_to(log.add), check_maps=True) as collection,
    ):
        built = pipeline.build(collection, log, folder, stages)
    context.say(records_read(collection))
    if unread := sum(file.status in ("unreadable", "partly read") for file in collection.files):
        context.say(f"Could not read all of {count_noun(unread, 'file')}, named above.")
    main = [
        each for each in log.summaries() if each.rule.id != "unreadable" and each.severity != "info"
    ]
    for each in main[:4]:
        context.say(f"  {each.rule.label}: {extent(each, log.records)}")
    context.say(built.summary)
    context.say(f"Wrote {output}: {', '.join(folder.files)}.")
    if folder.earlier:
        context.say(f"Left as they were, from an earlier build: {', '.join(folder.earlier)}.")
    if "report.html" in folder.files:
        context.say(f"Start with {output / 'report.html'}")
    return log.fails(fail_on)
