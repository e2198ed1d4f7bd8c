"""The report as one page that needs no other file."""

from typing import IO

import jinja2

from dctm import wording
from dctm.findings import place
from dctm.reports import phrases
from dctm.validation.log import FindingLog


def write(stream: IO[bytes], log: FindingLog, after: FindingLog | None) -> None:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("dctm.reports", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html").render(
        log=log, after=after, summaries=log.summaries(), words=wording, phrases=phrases, place=place
    )
    stream.write(page.encode() + b"\n")
