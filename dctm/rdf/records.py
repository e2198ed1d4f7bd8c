"""The one model in the middle: RDF statements, grouped by the resource that they describe."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

Statement = tuple[str, str, str, str]
"""Subject, property, value and graph name (empty for the default graph), as in `dctm.rdf.terms`."""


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

    def locate(self, triple: tuple[str, str, str]) -> tuple[str | None, int | None]:
        places = self.places()
        return places.get(triple) or places[None]

    def places(self) -> dict[tuple[str, str, str | None] | None, tuple[str | None, int | None]]:
        """The file and line of each triple whose line is known and, under None, of the whole."""
        places: dict[tuple[str, str, str | None] | None, tuple[str | None, int | None]] = {
            None: (self.fragments[0].source, self.fragments[0].line)
            if self.fragments
            else (None, None)
        }
        for fragment in self.fragments if len(self.fragments) > 1 else ():
            places |= {
                s[:3]: (fragment.source, fragment.line)
                for s in fragment.statements
                if fragment.source
            }
        for _, statements, source, _, lines in self.fragments:
            if lines:
                places |= {s[:3]: (source, n) for s, n in zip(statements, lines, strict=False)}
        return places


Batch = list[Description]


def split_lines(triples: str) -> list[Statement]:
    """The statements of canonical N-Triples."""
    lines = [line.split(" ", 2) for line in triples.split(" .\n")[:-1]]
    return [(subject, predicate, value, "") for subject, predicate, value in lines]
