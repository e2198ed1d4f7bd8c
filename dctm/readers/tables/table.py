"""Tables: finds the header, and makes a record of each row."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from dctm.core import limits
from dctm.core.errors import NotMetadataError, ReadError
from dctm.core.wording import clip
from dctm.crosswalks.crosswalk import Crosswalk, selector
from dctm.crosswalks.fields import Field, field_names
from dctm.rdf import iris, vocabulary
from dctm.rdf.records import Fragment
from dctm.rdf.terms import literal
from dctm.readers.record_builder import UNNAMED, RecordBuilder
from dctm.readers.repairs import mend_iri
from dctm.sources import delimited, workbook
from dctm.sources.delimited import Row
from dctm.sources.document import Document

_PROSE = ("title", "description", "rights")


def header_score(cells: list[str], crosswalk: Crosswalk) -> int:
    """Return how many of a row's cells name a field.

    A full IRI counts only in dctm's own CSV, or data would too.
    """
    names = [cell for cell in cells if len(cell) < 200 and (cells[0] == "iri" or "//" not in cell)]
    return sum(bool(crosswalk.find(name)) for name in names) + (cells[:1] == ["iri"])


def best_header(head: str, crosswalk: Crosswalk) -> tuple[str, int]:
    """Return the separator that gives the best header in a text, and that header's score."""

    def rank(cells: list[str]) -> tuple[int, int]:
        return header_score(cells, crosswalk), len(cells)

    separator, (score, _) = delimited.best_separator(head, rank)
    return separator, score


def read_delimited(document: Document) -> Iterator[tuple[Fragment, None]]:
    """Yield the records of a CSV or TSV file."""
    separator, _ = best_header(document.head(), document.options.crosswalk)
    rows = delimited.rows(delimited.lines(document.text()), separator, document.refuse)
    return _TableReader(document, rows, "").records()


def read_workbook(document: Document) -> Iterator[tuple[Fragment, None]]:
    """Yield the records of each sheet of a workbook that has Dublin Core columns."""
    unread, any_read = [], False
    for name, rows in workbook.sheets(document.source):
        try:
            table = _TableReader(document, rows, f"sheet {name!r}: ")
            # The rows of such a sheet, as DSpace has them, are parts of other rows.
            if any_read and "parent-id" in map(selector, table.header):
                raise NotMetadataError(f"sheet {name!r}: its rows belong to those of another sheet")
        except NotMetadataError as error:
            unread.append(error)
            continue
        any_read = True
        yield from table.records()
    if not any_read:
        unmapped = (error for error in unread if "columns" in str(error))
        raise next(unmapped, NotMetadataError("the workbook is empty"))
    for cause in map(str, unread):
        if not cause.endswith("is empty"):
            document.report("unmapped-field", f"{cause}; the sheet is not read")


class _TableReader:
    """A reader of one CSV file or sheet, which finds the header as it is made.

    `place` starts each message: it names the sheet, and is empty for a CSV file.
    """

    def __init__(self, document: Document, rows: Iterator[Row], place: str) -> None:
        self._document = document
        self._place = place
        crosswalk = document.options.crosswalk
        filled_rows = ((line, cells) for line, cells in rows if any(map(str.strip, cells)))
        first_rows = list(islice(filled_rows, 50))
        if not first_rows:
            raise NotMetadataError(f"{place}the table is empty")
        scores = [header_score(cells, crosswalk) for _, cells in first_rows]
        if not max(scores):
            top_rows = [cells for _, cells in first_rows[:5]]
            fullest = max(top_rows, key=lambda cells: sum(map(bool, cells)))
            names = clip(", ".join(fullest), 200)
            raise NotMetadataError(
                f"{place}none of the columns ({names}) is Dublin Core; map them with --crosswalk"
            )
        index = scores.index(max(scores))
        self._rows_above = first_rows[:index]
        self._rows = chain(first_rows[index + 1 :], filled_rows)
        self._header_line, header = first_rows[index]
        self.header = [" ".join(cell.split()) for cell in header]
        self._is_dctm_csv = self.header[0] == "iri"
        self._blank_nodes: dict[str, str] = {}
        ids = [crosswalk.id] if crosswalk.id else ["iri", *field_names()["id_columns"]]
        selectors = [selector(name) for name in self.header]
        self._id_column = next((selectors.index(name) for name in ids if name in selectors), None)
        self._is_omeka = any(name.startswith("o:") for name in selectors)
        self._fields = [self._column_fields(name) for name in self.header]
        self._missing_columns = sorted({*crosswalk.fields, crosswalk.id} - {*selectors, ""})

    def _column_fields(self, name: str) -> list[Field] | None:
        """Return the fields of a column, each with its separator, or None if it has none."""
        options = self._document.options
        if (fields := options.crosswalk.find(name)) is None:
            return None
        split = options.split or options.crosswalk.split or ("|" if self._is_omeka else "")
        # In running text a separator is only punctuation.
        return [
            each
            if each.split or (vocabulary.element_of(each.property) in _PROSE and not self._is_omeka)
            else replace(each, split=split)
            for each in fields
        ]

    def records(self) -> Iterator[tuple[Fragment, None]]:
        """Yield a record for each row, and report the rows and columns that are left out."""
        document, header = self._document, [selector(name) for name in self.header]
        for line, cells in self._rows_above:
            message = f"{self._place}a row above the header is left out"
            document.report("skipped-markup", message, line, value=" ".join(filter(None, cells)))
        for name in self._missing_columns:
            message = f"{self._place}the crosswalk's column {name!r} is not there"
            document.report("unmapped-field", message, self._header_line)
        filled: Counter[int] = Counter()
        count = 0
        for line, cells in self._rows:
            if selector(cells[0]) == header[0] and [selector(cell) for cell in cells] == header:
                continue  # files that were joined repeat it
            count += 1
            try:
                if fragment := self._record(line, cells, filled):
                    yield fragment, None
            except ReadError as error:
                document.refuse(error)
        self._report_columns(filled)
        if not count:
            raise ReadError(f"{self._place}the table has a header, but no rows", self._header_line)

    def _report_columns(self, filled: Counter[int]) -> None:
        """Report the columns with values whose meaning was assumed, or that map to nothing."""
        unmapped = []
        for index, count in sorted(filled.items()):
            name, fields = self.header[index] or f"column {index + 1}", self._fields[index]
            if fields is None and index != self._id_column:
                unmapped.append(f"{name} ({count:,})")
            for field in fields or ():
                if field.note:
                    message = f"{self._place}the column {name!r} {field.note}"
                    self._document.report("assumed-field", message, self._header_line)
        if unmapped:
            names = ", ".join(unmapped)
            message = f"these columns map to nothing: {names}; --crosswalk can map them"
            self._document.report("unmapped-field", self._place + message, self._header_line)

    def _record(self, line: int, cells: list[str], filled: Counter[int]) -> Fragment | None:
        """Return the record of a row, if it has one, and count its cells in `filled`."""
        if sum(map(len, cells)) > limits.RECORD_BYTES:
            raise limits.too_large(line)
        extra = [cell for cell in cells[len(self.header) :] if cell.strip()]
        if extra and not self._place:
            cause = f"the row has more cells than the header ({clip(extra[0], 40)!r})"
            remedy = "quote each value that has the separator in it"
            raise ReadError(f"{cause}, so it is left out; {remedy}", line)
        if len(cells) < len(self.header) and not self._place:
            self._document.tally("short-row", "a row has fewer cells than the header", line)
        record = RecordBuilder(self._document, line, self._subject(cells, line))
        for index, (cell, fields) in enumerate(zip(cells, self._fields, strict=False)):
            if cell and not cell.isspace():
                filled[index] += 1
                for value in self._split_cell(cell):
                    for field in fields or ():
                        self._add(record, field, value)
        for cell in extra:
            record.skip(f"{self._place}a cell has no header, and is left out", cell, line)
        if not (fragment := record.finish()):
            message = f"{self._place}the row has no value that maps to anything, and is left out"
            self._document.report("empty-record", message, line)
        return fragment

    def _add(self, record: RecordBuilder, field: Field, value: str) -> None:
        scheme = field.scheme
        if self._is_dctm_csv and field.iri and value.startswith("_:"):
            record.add(record.subject, field.property, self._blank_node(value), record.line)
        elif self._is_dctm_csv and scheme and scheme not in vocabulary.vocabulary_schemes():
            typed = literal(value.strip(), datatype=scheme[1:-1])
            record.add(record.subject, field.property, typed, record.line)
        else:
            record.add_field(field, value, record.line)

    def _split_cell(self, cell: str) -> list[str]:
        if not self._is_dctm_csv:
            return cell.split("||")
        # dctm's own CSV guards against formulas, and escapes bars that are part of a value.
        parts = re.findall(r"(?:\\[\\|]|[^|]|(?<!\|)\|(?!\|))+", cell.removeprefix("'"))
        return [re.sub(r"\\([\\|])", r"\1", part) for part in parts]

    def _blank_node(self, label: str) -> str:
        if label not in self._blank_nodes:
            self._blank_nodes[label] = self._document.blank_node()
        return self._blank_nodes[label]

    def _subject(self, cells: list[str], line: int) -> str:
        if self._id_column is None or self._id_column >= len(cells):
            return UNNAMED
        identifier = delimited.normal_id(cells[self._id_column].strip())
        if identifier in ("", "+"):  # DSpace's mark for a new item
            return UNNAMED
        if self._is_dctm_csv and identifier.startswith("_:"):
            return self._blank_node(identifier)
        if self._is_dctm_csv and iris.SCHEME.match(identifier):
            return mend_iri(self._document, identifier, line)
        subject = self._document.mint_once(identifier)
        if subject != self._document.mint(identifier):
            message = f"{self._place}an earlier row has the same id; they stay two records"
            self._document.report("repeated-id", message, line, value=identifier)
        return subject
