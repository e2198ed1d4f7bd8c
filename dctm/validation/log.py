"""The findings of a run: all of them on disk, and a summary for each rule in memory."""

import marshal
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter

from dctm.findings import FIELDS, SEVERITIES, Finding, Rule, notices
from dctm.validation.shapes import rules

_EXAMPLES = 10
_STORED = (*FIELDS, "_result", "_mended")
_as_row = attrgetter(*_STORED)


@dataclass
class RuleSummary:
    rule: Rule
    severities: Counter[str] = field(default_factory=Counter)
    records: int = 0
    examples: list[Finding] = field(default_factory=list)
    last_record: str | None = None

    @property
    def count(self) -> int:
        return self.severities.total()

    @property
    def severity(self) -> str:
        """The worst."""
        return next(severity for severity in SEVERITIES if self.severities[severity])

    def add(self, finding: Finding) -> None:
        self.severities[finding.severity] += 1
        if finding.record not in (None, self.last_record):  # a record's findings come together
            self.records += 1
            self.last_record = finding.record
        # A different value each, and the worst kind is always among them.
        if self.severities[finding.severity] == 1 or (
            len(self.examples) < _EXAMPLES
            and all(_sameness(finding) != _sameness(other) for other in self.examples)
        ):
            self.examples.append(finding)
            self.examples.sort(key=lambda example: SEVERITIES.index(example.severity))


def _sameness(finding: Finding) -> object:
    return finding.value or (finding.record, finding.source, finding.message)


class FindingLog:
    def __init__(self) -> None:
        self.records = 0
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._summaries: dict[str, RuleSummary] = {}

    def close(self) -> None:
        self._file.close()

    def add(self, finding: Finding) -> None:
        if finding.rule not in self._summaries:
            self._summaries[finding.rule] = RuleSummary(rules()[finding.rule])
        self._summaries[finding.rule].add(finding)
        row = marshal.dumps(_as_row(finding))
        self._file.write(len(row).to_bytes(4) + row)

    def extend(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            self.add(finding)

    def __iter__(self) -> Iterator[Finding]:
        self._file.seek(0)
        while size := int.from_bytes(self._file.read(4)):
            yield Finding(**dict(zip(_STORED, marshal.loads(self._file.read(size)), strict=True)))

    def summaries(self) -> list[RuleSummary]:
        """The worst first, and then the most frequent."""
        return sorted(
            self._summaries.values(),
            key=lambda each: (SEVERITIES.index(each.severity), -each.count, each.rule.id),
        )

    def count(self, rule: str) -> int:
        return self._summaries[rule].count if rule in self._summaries else 0

    @property
    def conforms(self) -> bool:
        """As in SHACL, any result of a shape counts. So does input that was not checked."""
        return not any(
            each.rule.id not in notices() or each.severity == "violation"
            for each in self.summaries()
        )

    def fails(self, level: str) -> bool:
        """Whether a finding is at the level of `--fail-on`, or worse."""
        levels = SEVERITIES[: SEVERITIES.index(level) + 1] if level in SEVERITIES else ()
        return any(summary.severity in levels for summary in self._summaries.values())
