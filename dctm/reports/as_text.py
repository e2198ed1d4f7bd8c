"""The report for a terminal."""

import textwrap
from typing import IO

from dctm.core.findings import place
from dctm.core.wording import count_noun, printable
from dctm.reports.phrases import by_severity, extent, gist
from dctm.reports.report import Report


def write(stream: IO[bytes], report: Report) -> None:
    log = report.log
    total = count_noun(log.count(), "finding") if log.count() else "no findings"
    lines = [f"{count_noun(log.records, 'record')} checked: {total}."]
    lines += filter(None, [report.before.engine])
    for summary in log.summaries():
        rule = summary.rule
        mends = "; dctm normalise mends what it can" if rule.is_mendable else ""
        lines += ["", f"{rule.label}: {extent(summary, log.records)}"]
        lines.append(f"  {rule.id}: {by_severity(summary)}{mends}")
        lines += textwrap.wrap(rule.remedy, 96, initial_indent="  Fix: ", subsequent_indent=" " * 7)
        for example, count in log.examples(summary, 3):
            more = f" (and {count - 1:,} more)" if count > 1 else ""
            shown = ": ".join(filter(None, (place(example), gist(example, 60))))
            lines.append(f"    {shown}{more}")
    if any(summary.count > 3 for summary in log.summaries()):
        lines += ["", "For every finding, use --to csv or --to json."]
    stream.write("".join(f"{printable(line)}\n" for line in lines).encode())
