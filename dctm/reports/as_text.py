"""The report for a terminal."""

import textwrap
from typing import IO

from dctm.findings import place
from dctm.reports.phrases import by_severity, extent, what
from dctm.validation.log import FindingLog
from dctm.wording import printable, several


def write(stream: IO[bytes], log: FindingLog, after: FindingLog | None) -> None:
    summaries = log.summaries()
    total = several(sum(summary.count for summary in summaries), "finding")
    lines = [f"{several(log.records, 'record')} checked: {total if summaries else 'no findings'}."]
    for summary in summaries:
        rule = summary.rule
        lines += ["", f"{rule.label}: {extent(summary, log.records)}"]
        lines.append(f"  {rule.id}: {by_severity(summary)}")
        lines += textwrap.wrap(rule.remedy, 96, initial_indent="  Fix: ", subsequent_indent=" " * 7)
        for example in summary.examples[:3]:
            lines.append(
                "    " + printable(": ".join(filter(None, (place(example), what(example, 60)))))
            )
    if any(summary.count > 3 for summary in summaries):
        lines += ["", "For every finding, use --to csv or --to json."]
    stream.write("".join(f"{line}\n" for line in lines).encode())
