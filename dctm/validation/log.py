"""The findings of a run: all of them on disk, in chunks, and a summary for each rule in memory."""

import marshal
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

from dctm.core.findings import FIELDS, SEVERITIES, Finding, Rule, notice_rules
from dctm.io.scratch import scratch_file
from dctm.validation.tally import Tally

Row = tuple[Any, ...]
"""A finding's FIELDS and, if a shape made it, its focus node, its value and the rest as Turtle."""

_as_row = attrgetter(*FIELDS)


def as_finding(row: Row) -> Finding:
    return Finding(**dict(zip(FIELDS, row, strict=False)))


def _sameness(row: Row) -> Hashable:
    return (row[3], row[4][:200]) if row[4] is not None else row[2] if row[8] else row[5]


@dataclass
class RuleSummary:
    rule: Rule
    severities: Counter[str] = field(default_factory=Counter)
    records: int = 0
    values: Tally[Hashable] = field(default_factory=Tally)
    from_shapes: bool = False

    @property
    def count(self) -> int:
        return self.severities.total()

    @property
    def severity(self) -> str:
        """The worst."""
        return next(severity for severity in SEVERITIES if self.severities[severity])


class Chunk(NamedTuple):
    """Workers make these, so that the coordinator need not touch each finding."""

    rows: bytes
    summaries: list[RuleSummary]


def make_chunk(rows: list[Row], rules: Mapping[str, Rule]) -> Chunk:
    by_rule: dict[str, list[Row]] = {}
    for row in rows:
        by_rule.setdefault(row[0], []).append(row)
    summaries = [
        RuleSummary(
            rules[rule],
            Counter([row[1] for row in own]),
            len({row[2] for row in own} - {None}),
            Tally(map(_sameness, [row for row in own if row[4] is not None])),
            bool(own[0][8]),
        )
        for rule, own in by_rule.items()
    ]
    return Chunk(marshal.dumps(rows), summaries)


class FindingLog:
    def __init__(self) -> None:
        self.records = 0
        self._file = scratch_file()
        self._summaries: dict[str, RuleSummary] = {}
        self._places: dict[Hashable, tuple[int, int, set[str]]] = {}
        self._notices: list[Row] = []

    def close(self) -> None:
        self._file.close()

    def add(self, finding: Finding) -> None:
        """One that no shape made."""
        if len(self._notices) > 5000 and self._notices[-1][2] != (finding.record or 0):
            self._flush()
        self._notices.append((*_as_row(finding), None))

    def _flush(self) -> None:
        if rows := self._notices:
            self._notices = []
            self.add_chunk(("notices", len(self._places)), make_chunk(rows, notice_rules()))

    def add_chunk(self, name: Hashable, chunk: Chunk) -> None:
        """The name says what was checked, so that two logs can be compared chunk by chunk."""
        self._flush()
        if not chunk.summaries:
            return
        rules = {each.rule.id for each in chunk.summaries}
        self._places[name] = self._file.seek(0, 2), len(chunk.rows), rules
        self._file.write(chunk.rows)
        for each in chunk.summaries:
            total = self._summaries.setdefault(each.rule.id, RuleSummary(each.rule))
            total.severities += each.severities
            total.records += each.records
            total.values.add(each.values)
            total.from_shapes = each.from_shapes

    def add_notices(self, other: "FindingLog") -> None:
        """Only to its summary."""
        self._summaries |= {
            each.rule.id: each for each in other.summaries() if not each.from_shapes
        }

    def names(self) -> list[Hashable]:
        self._flush()
        return list(self._places)

    def packed(self, name: Hashable) -> bytes:
        if name not in self._places:
            return marshal.dumps([])
        self._file.seek(self._places[name][0])
        return self._file.read(self._places[name][1])

    def rows(self, rule: str | None = None) -> Iterator[Row]:
        for name in self.names():
            if rule is None or rule in self._places[name][2]:
                yield from (r for r in marshal.loads(self.packed(name)) if rule in (None, r[0]))

    def __iter__(self) -> Iterator[Finding]:
        return map(as_finding, self.rows())

    def examples(self, summary: RuleSummary, most: int) -> list[tuple[Finding, int]]:
        """The most common values with their counts, or else the first findings."""
        wanted = dict(summary.values.most_common(most))
        found: dict[Hashable, Row] = {}
        worst = None  # one of that severity is always among them
        for row in self.rows(summary.rule.id):
            if not wanted or _sameness(row) in wanted:
                found.setdefault(_sameness(row), row)
            worst = worst or (row if row[1] == summary.severity else None)
            if worst and len(found) >= (len(wanted) or most):
                break
        rows = [found[key] for key in wanted or found][:most]
        if worst and all(row[1] != summary.severity for row in rows):
            rows = [worst, *rows[: most - 1]]
        return [(as_finding(row), summary.values.get(_sameness(row), 1)) for row in rows]

    def summaries(self) -> list[RuleSummary]:
        """The worst first, and then the most frequent."""
        self._flush()
        return sorted(
            self._summaries.values(),
            key=lambda each: (SEVERITIES.index(each.severity), -each.count, each.rule.id),
        )

    def count(self, rule: str | None = None) -> int:
        return sum(each.count for each in self.summaries() if rule in (None, each.rule.id))

    @property
    def conforms(self) -> bool:
        """As in SHACL, any result of a shape counts. So does input that was not checked."""
        return not any(e.from_shapes or e.severity == "violation" for e in self.summaries())

    def fails(self, level: str) -> bool:
        """Whether a finding is at the level of `--fail-on`, or worse."""
        levels = SEVERITIES[: SEVERITIES.index(level) + 1] if level in SEVERITIES else ()
        return any(summary.severity in levels for summary in self.summaries())
