"""Every finding, for a spreadsheet."""

from typing import IO

from dctm.core.findings import FIELDS
from dctm.io.safe_csv import Table, render_rows
from dctm.reports.report import Report
from dctm.validation.log import Row


def _render(rows: list[Row], left: list[Row] | None = None) -> bytes:
    if left is None:
        return render_rows([row[:8] for row in rows])
    before, after = ({(row[0], row[2], row[4]) for row in each} for each in (rows, left))
    # A value may have changed and still be at fault.
    changed = {key[:2] for key in after - before}

    def is_open(row: Row) -> bool:
        return not row[8] or (row[0], row[2], row[4]) in after or (row[0], row[2]) in changed

    return render_rows([(*row[:8], "open" if is_open(row) else "mended") for row in rows])


def write(stream: IO[bytes], report: Report) -> None:
    Table(stream, (*FIELDS, "status") if report.after else FIELDS)
    stream.writelines(report.render(_render, with_after=True))
