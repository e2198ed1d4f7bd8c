"""Phrases about findings, which reports and the command line share."""

from dctm.findings import SEVERITIES, Finding
from dctm.namespaces import abbreviate
from dctm.validation.log import RuleSummary
from dctm.wording import clip, several


def extent(summary: RuleSummary, records: int) -> str:
    """`4,000 of 5,000 records (80%)`, or a plain count where no record is concerned."""
    if not summary.records or summary.records > records or summary.rule.id == "superseded-value":
        return several(summary.count, "time")
    share = 100 * summary.records / records
    percent = "under 1" if share < 1 else "over 99" if 99 < share < 100 else f"{share:.0f}"
    return f"{summary.records:,} of {several(records, 'record')} ({percent}%)"


def by_severity(summary: RuleSummary) -> str:
    counts = ((summary.severities[each], "note" if each == "info" else each) for each in SEVERITIES)
    return ", ".join(several(count, noun) for count, noun in counts if count)


def what(finding: Finding, length: int) -> str:
    """The heart of a finding: its value, else its record, else its message."""
    if finding._result and finding.value is not None:
        return f'{abbreviate(finding.property or "")} "{clip(finding.value, length)}"'
    if finding._result and finding.record:
        return finding.record
    return finding.message + (f': "{clip(finding.value, length)}"' if finding.value else "")
