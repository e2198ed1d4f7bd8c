"""The rows of `changes.csv`."""

from dataclasses import dataclass, field

from dctm.core.findings import Finding, notice
from dctm.rdf.records import Description, Place
from dctm.rdf.terms import literal, plain

CHANGE_COLUMNS = ("record", "property", "before", "after", "rule")
_START = 40


@dataclass
class Changes:
    """What was done to the descriptions of a batch, and what could not be."""

    description: Description
    """The description that is being changed now."""
    rows: list[tuple[str, ...]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    _located: Description | None = None
    _places: dict[tuple[str, str, str | None] | None, Place] = field(default_factory=dict)
    """The places of the statements of `_located`, which are worked out once for all its flags."""

    def add(self, predicate: str, before: str, after: str, rule: str) -> None:
        """Note that a rule changed a value. `after` is empty if the value was removed."""
        record = plain(self.description.subject)
        self.rows.append((record, predicate[1:-1], plain(before), after and plain(after), rule))

    def add_part(self, predicate: str, text: str, part: str, after: str, rule: str) -> None:
        """Note one more value that came of a text, which an earlier row has whole.

        `part` is the piece that it came from. Where that is not known, the text's start stands in.
        """
        self.add(predicate, literal(part or text[: min(_START, len(text) // 2)] + "…"), after, rule)

    def flag(self, rule: str, predicate: str, value: str, message: str) -> None:
        """Report a value that could not be changed with certainty, with its file and line."""
        subject = self.description.subject
        if self._located is not self.description:
            self._located, self._places = self.description, self.description.places()
        source, line = self._places.get((subject, predicate, value)) or self._places[None]
        about = {"record": plain(subject), "property": plain(predicate), "value": plain(value)}
        self.findings.append(notice(rule, message, source=source, line=line, **about))
