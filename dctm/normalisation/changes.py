"""The rows of `changes.csv`."""

from dataclasses import dataclass, field

from dctm.core.findings import Finding, notice
from dctm.rdf.records import Description
from dctm.rdf.terms import plain

CHANGE_COLUMNS = ("record", "property", "before", "after", "rule")


@dataclass
class Changes:
    """What was done to the descriptions of a batch, and what could not be."""

    description: Description
    """The description that is being changed now."""
    rows: list[tuple[str, ...]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def add(self, predicate: str, before: str, after: str, rule: str) -> None:
        """Note that a rule changed a value. `after` is empty if the value was removed."""
        record = plain(self.description.subject)
        self.rows.append((record, predicate[1:-1], plain(before), after and plain(after), rule))

    def flag(self, rule: str, predicate: str, value: str, message: str) -> None:
        """Report a value that could not be changed with certainty, with its file and line."""
        subject = self.description.subject
        source, line = self.description.locate((subject, predicate, value))
        about = {"record": plain(subject), "property": plain(predicate), "value": plain(value)}
        self.findings.append(notice(rule, message, source=source, line=line, **about))
