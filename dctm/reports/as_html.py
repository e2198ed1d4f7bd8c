"""The report as one page that needs no other file. Its size does not grow with the data."""

from collections import Counter
from operator import itemgetter
from typing import IO

import jinja2

from dctm.core import wording
from dctm.core.findings import NotRead, place
from dctm.rdf import vocabulary
from dctm.reports import phrases
from dctm.reports.report import Report
from dctm.validation.completeness import RECORDS
from dctm.validation.log import RuleSummary

_MOST_RULES, _MOST_SOURCES = 150, 40
_WEIGHTS = {"violation": 30, "warning": 5, "info": 1}


def _priorities(report: Report) -> list[RuleSummary]:
    """Return the three rules most worth fixing: lost input first, and mendable faults late."""

    def worth(summary: RuleSummary) -> float:
        share = report.after.count(summary.rule.id) / summary.count if report.after else 1
        share *= 0.2 if summary.rule.is_mendable and not report.after else 1
        if not summary.from_shapes:
            return float("inf") if summary.severity == "violation" else 0
        return _WEIGHTS[summary.severity] * summary.records * share

    return sorted(filter(worth, report.log.summaries()), key=worth, reverse=True)[:3]


def _sources(report: Report) -> list[tuple[str, Counter[str]]]:
    """Return the largest sources with their counts, and the rest as one."""
    sources = sorted(report.before.completeness.sources.items(), key=lambda each: -each[1][RECORDS])
    if rest := sources[_MOST_SOURCES:]:
        others = sum((counts for _, counts in rest), Counter[str]())
        return [*sources[:_MOST_SOURCES], (wording.count_noun(len(rest), "other file"), others)]
    return sources


def _not_read(report: Report) -> list[tuple[NotRead, int, int]]:
    """Return each field that was not read, the fullest first, with its counts of values and files.

    A harvest has the same fields in each of its pages, so the first file stands for them all.
    """
    fields: dict[tuple[str, str], list[NotRead]] = {}
    for finding in report.log.not_read:
        fields.setdefault((finding.rule, finding.field), []).append(finding)
    rows = [(found[0], sum(each.count for each in found), len(found)) for found in fields.values()]
    return sorted(rows, key=itemgetter(1), reverse=True)


def write(stream: IO[bytes], report: Report) -> None:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("dctm.reports", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": "{:,}".format, "printable": wording.printable}
    priorities, total = _priorities(report), report.before.completeness.total()
    summaries = report.log.summaries()
    page = environment.get_template("report.html").render(
        report=report,
        log=report.log,
        after=report.after,
        summaries=[s for n, s in enumerate(summaries) if n < _MOST_RULES or s in priorities],
        priorities=priorities,
        total=total,
        elements=sorted(set(vocabulary.elements().values()), key=lambda e: (-total[e], e)),
        sources=_sources(report),
        not_read=_not_read(report),
        words=wording,
        phrases=phrases,
        place=place,
    )
    stream.write(page.encode() + b"\n")
