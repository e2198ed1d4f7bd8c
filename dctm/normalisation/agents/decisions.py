"""What people have decided in `review.csv` and `agents.csv`, however their spreadsheet saved it."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from dctm.core.errors import DctmError, ReadError
from dctm.core.findings import Finding, is_loss
from dctm.sources import delimited, workbook
from dctm.sources.document import Document, ReadOptions
from dctm.sources.files import file_source
from dctm.values.authorities import as_id
from dctm.values.text import mended

_File = str | PathLike[str] | None

REVIEW_COLUMNS = ("name_a", "name_b", "evidence", "decision")
AGENT_COLUMNS = ("iri", "name", "kind", "dates", "spellings", "records", "same_as")


class Decision(NamedTuple):
    a: str
    b: str
    verdict: str
    """`same` or `different`. It is empty in a row that has only a user's note."""
    cells: dict[str, str]
    source: str
    line: int


class KnownAgent(NamedTuple):
    iri: str
    spellings: list[str]
    same_as: list[str]
    cells: dict[str, str]


@dataclass(frozen=True)
class UserDecisions:
    decisions: list[Decision] = field(default_factory=list)
    agents: list[KnownAgent] = field(default_factory=list)


def load_decisions(reviews: Iterable[_File], agent_lists: Iterable[_File]) -> UserDecisions:
    """Read those of the files that are given. Of two that disagree, the later counts."""
    decisions: dict[frozenset[str], Decision] = {}
    for path in map(Path, filter(None, reviews)):
        own: dict[frozenset[str], Decision] = {}
        for decision in _decisions(path):
            pair = frozenset(decision[:2])
            if pair in own and {own[pair].verdict, decision.verdict} == {"same", "different"}:
                raise DctmError(
                    f"{path}, line {decision.line}: line {own[pair].line} says the opposite "
                    "of the same two names; remove one"
                )
            for each in (own, decisions):
                if decision.verdict or pair not in each:
                    each[pair] = decision
    agents: list[KnownAgent] = []
    for path in map(Path, filter(None, agent_lists)):
        later = list(_agents(path))
        taken = {spelling for agent in later for spelling in agent.spellings}
        agents = later + [agent for agent in agents if taken.isdisjoint(agent.spellings)]
    return UserDecisions(list(decisions.values()), agents)


def _decisions(path: Path) -> Iterator[Decision]:
    for line, cells in _rows(path, ("name_a", "name_b", "decision")):
        verdict = cells["decision"].lower().strip(".")
        if verdict not in ("", "same", "different"):
            raise DctmError(
                f"{path}, line {line}: the decision {cells['decision']!r} is not known; "
                "write same or different, or leave it empty"
            )
        if verdict and not (cells["name_a"] and cells["name_b"]):
            raise DctmError(f"{path}, line {line}: a decision needs both name_a and name_b")
        if verdict or any(text for name, text in cells.items() if name not in REVIEW_COLUMNS):
            yield Decision(cells["name_a"], cells["name_b"], verdict, cells, path.name, line)


def _agents(path: Path) -> Iterator[KnownAgent]:
    for line, cells in _rows(path, ("iri", "spellings")):
        iris = []
        for text in (cells["iri"], *cells.get("same_as", "").split("||")):
            if text and not text.startswith("_:"):
                if not (iri := as_id(text.strip("<> "))):
                    raise DctmError(
                        f"{path}, line {line}: {text!r} is no IRI; "
                        "write the whole address, such as http://viaf.org/viaf/123"
                    )
                iris.append(iri)
        spellings = [each.strip() for each in cells["spellings"].split("||") if each.strip()]
        if iris and cells["iri"] and (spellings or cells.get("name")):
            yield KnownAgent(iris[0], spellings or [cells["name"]], iris[1:], cells)


def _rows(path: Path, needed: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    def notify(finding: Finding) -> None:
        if is_loss(finding):
            raise DctmError(str(finding))

    document = Document(file_source(path, str(path)), 0, ReadOptions(), notify)
    try:
        for rows in _readings(document):
            for _, cells in rows:
                header = ["_".join(cell.lower().split()) for cell in cells]
                if set(needed) <= set(header):
                    names = [
                        n if n in (*REVIEW_COLUMNS, *AGENT_COLUMNS) else c.strip()
                        for n, c in zip(header, cells, strict=True)
                    ]
                    for line, row in rows:
                        if row[len(names) :] and any(row[len(names) :]):
                            names += [f"column {n + 1}" for n in range(len(names), len(row))]
                        texts = [_tidy(cell) for cell in row]
                        if texts != [cell.strip() for cell in cells]:
                            yield (
                                line,
                                dict.fromkeys(needed, "")
                                | {
                                    n or f"column {i}": t
                                    for i, (n, t) in enumerate(zip(names, texts, strict=False), 1)
                                },
                            )
                    return
    except ReadError as error:
        document.refuse(error)
    raise DctmError(f"{path}: it has no header with the columns {', '.join(needed)}")


def _readings(document: Document) -> Iterator[Iterator[delimited.Row]]:
    if document.head().startswith("PK"):
        yield from (rows for _, rows in workbook.sheets(document.source))
        return
    for separator in delimited.SEPARATORS:
        if any(
            "spellings" in map(_plain, cells) or "decision" in map(_plain, cells)
            for _, cells in delimited.first_rows(document.head(), separator)
        ):
            yield delimited.rows(delimited.lines(document.text()), separator, document.refuse)


def _tidy(cell: str) -> str:
    """A spreadsheet may have taken UTF-8 for something else. The apostrophe is our own guard."""
    return unicodedata.normalize("NFC", " ".join(mended(cell).split()).removeprefix("'"))


def _plain(cell: str) -> str:
    return cell.strip().lower()
