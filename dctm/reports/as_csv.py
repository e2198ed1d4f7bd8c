"""Every finding, for a spreadsheet."""

from operator import attrgetter
from typing import IO

from dctm.findings import FIELDS
from dctm.tables import Table
from dctm.validation.log import FindingLog


def write(stream: IO[bytes], log: FindingLog, after: FindingLog | None) -> None:
    row = attrgetter(*FIELDS)
    if after is None:
        Table(stream, FIELDS).extend(map(row, log))
    else:
        rows = ((*row(f), "mended" if f._mended else "open") for f in log)
        Table(stream, (*FIELDS, "status")).extend(rows)
