"""Every finding, for a spreadsheet."""

from operator import itemgetter
from typing import IO

from dctm.core.findings import FIELDS
from dctm.io.safe_csv import Table, render_rows
from dctm.reports.report import Report
from dctm.validation.log import RECORD, RESULT, RULE, VALUE, Row

_fault = itemgetter(RULE, RECORD, VALUE)


def _render(rows: list[Row], left: list[Row] | None = None) -> bytes:
    """Render rows as CSV. Given those `left` after normalising, each gets its status."""
    if left is None:
        return render_rows([row[:RESULT] for row in rows])
    before, after = ({_fault(row) for row in each} for each in (rows, left))
    # A value may have changed and still be at fault.
    changed = {(rule, record) for rule, record, _ in after - before}

    def is_open(row: Row) -> bool:
        return not row[RESULT] or _fault(row) in after or (row[RULE], row[RECORD]) in changed

    return render_rows([(*row[:RESULT], "open" if is_open(row) else "mended") for row in rows])


def write(stream: IO[bytes], report: Report) -> None:
    Table(stream, (*FIELDS, "status") if report.after else FIELDS)
    stream.writelines(report.render(_render, with_after=True))
