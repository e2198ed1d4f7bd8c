"""The one model in the middle: RDF statements, grouped by the resource that they describe."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

Statement = tuple[str, str, str, str]
"""Subject, property, value and graph name (empty for the default graph), as in `dctm.terms`."""


class Version(NamedTuple):
    """What an OAI-PMH header says. Of the versions with one key, only the latest counts."""

    key: str
    datestamp: str
    deleted: bool


class Fragment(NamedTuple):
    """Statements about one subject that stand together in a file. Readers yield these."""

    subject: str
    statements: list[Statement]
    source: str | None = None
    line: int | None = None
    lines: Sequence[int | None] = ()
    """The line of each statement, where the reader knows it."""


@dataclass(slots=True)
class Description:
    """All statements about a resource and about the blank nodes that hang from it alone."""

    subject: str
    statements: list[Statement]
    is_record: bool = False
    fragments: Sequence[Fragment] = ()
    context: Sequence[Statement] = ()
    """What rules need to know about linked nodes, which other descriptions hold."""

    def locate(self, triple: tuple[str, str, str] | None) -> tuple[str | None, int | None]:
        """The file and line of a statement, or else of the description."""
        for fragment in self.fragments if triple else ():
            for index, statement in enumerate(fragment.statements):
                if statement[:3] == triple:
                    return fragment.source, fragment.lines[
                        index
                    ] if fragment.lines else fragment.line
        return (
            (self.fragments[0].source, self.fragments[0].line) if self.fragments else (None, None)
        )


Batch = list[Description]


def split_lines(triples: str) -> list[Statement]:
    """The statements of canonical N-Triples."""
    lines = [line.split(" ", 2) for line in triples.split(" .\n")[:-1]]
    return [(subject, predicate, value, "") for subject, predicate, value in lines]
