"""Tells the rows that are no records: labels, totals, headings, and the header once more."""

import math
import re
from collections import defaultdict
from enum import Enum

from dctm.crosswalks.crosswalk import Crosswalk, selector
from dctm.crosswalks.fields import field_names, squash
from dctm.rdf import vocabulary
from dctm.readers.tables.columns import Column, Columns
from dctm.readers.tables.header import looks_like_a_value, named_columns
from dctm.sources.cells import TableRow
from dctm.values.words import fold, is_placeholder, word_table, words

_NUMBER = re.compile(r"\s*[$£€]? ?(-?\d[\d.,' \xa0]{0,20}+)(?:[$£€%]|[a-zA-Z]{1,3}\.?|pages)?\s*")
_NOTE = re.compile(
    r"\s*(?:(?:exported|generated|printed|downloaded) (?:on|at) \d|notes?:|page \d+ of \d)",
    re.I,
)
_EXAMPLE = re.compile(r"\s*\(?(?:e\.g\.|(?:example|exemple|beispiel|ejemplo|eksempel) ?:)", re.I)
_UNIT = re.compile(r"\s*(?:[(\[][^\d()\[\]]{1,12}[)\]]|[^\w]{1,3})\s*")
_LONGEST_LABEL = 40


class Kind(Enum):
    """What a row is. The values are the words that messages use."""

    RECORD = "a record"
    HEADER = "the header"
    OTHER_HEADER = "another header"
    LABELS = "labels"
    TOTALS = "totals"
    HEADING = "a heading"
    PERHAPS_LABELS = "labels for the columns"
    PERHAPS_NOTE = "a note about the table"
    PERHAPS_TOTALS = "totals for the columns"


class RowKinds:
    """The judge of the rows under one header, which must see each of them in turn."""

    def __init__(self, columns: Columns, crosswalk: Crosswalk) -> None:
        self._columns, self._crosswalk = columns, crosswalk
        self._header = {number: selector(cell) for number, cell in columns.header.cells.items()}
        # Only a row with some of these is looked at closely, once the records have begun.
        self._names = {*self._header.values(), *map(_last_word, self._header.values())}
        self._total_words = {fold(each) for each in field_names()["total_words"]}
        self._totals = {each.split()[0] for each in self._total_words}
        self._counted = {fold(each) for each in field_names()["counted_words"]}
        self._counted.update(word for name in self._header.values() for word in words(name))
        self._hints = set(map(squash, field_names()["hint_words"]))
        self._units = set(field_names()["unit_words"])
        self._records = 0
        self._numbers: defaultdict[int, _Sum] = defaultdict(_Sum)

    def kind(self, row: TableRow) -> Kind:
        short = [cell.strip().lower() for cell in row.cells.values() if len(cell) < _LONGEST_LABEL]
        kind = Kind.RECORD
        if not self._records or sum(map(self._names.__contains__, short)) >= min(2, len(row.cells)):
            kind = self._as_labels(row)
        if kind is Kind.RECORD and not self._columns.is_dctm_csv:
            kind = Kind.HEADING if self._is_heading(row) else self._as_totals(row)
        if kind is Kind.RECORD and self._is_note(row):
            kind = Kind.PERHAPS_NOTE
        if kind not in (Kind.RECORD, Kind.PERHAPS_LABELS):
            return kind
        self._records += 1
        for column, cell in row.cells.items():
            if (number := _number(row.numbers.get(column, cell))) is not None:
                self._numbers[column].add(number)
        return kind

    def _as_labels(self, row: TableRow) -> Kind:
        if {number: selector(cell) for number, cell in row.cells.items()} == self._header:
            return Kind.HEADER  # files that were joined repeat it
        if self._columns.is_dctm_csv or not row.cells:
            return Kind.RECORD
        labels = [number for number, cell in row.cells.items() if self._is_label(number, cell)]
        rest = {number: cell for number, cell in row.cells.items() if number not in labels}
        has_values = any(map(looks_like_a_value, rest.values()))
        named = [] if has_values else named_columns(row, self._crosswalk)
        if self._records and len(named) > 1 and 2 * len(named) >= len(row.cells):
            if set(named) <= set(labels):
                return Kind.LABELS
            # A second table, whose columns may stand in another order.
            others = {selector(cell) for number, cell in rest.items() if number not in named}
            is_header = len(named) > 2 or others <= self._names
            return Kind.OTHER_HEADER if is_header else Kind.PERHAPS_LABELS
        undated = any(self._is_no_date(number, cell) for number, cell in rest.items())
        if undated and not has_values:  # The title of the work
            labels += [number for number, cell in rest.items() if self._mentions(number, cell)]
        evidence = len(labels) + sum(self._is_no_date(n, rest[n]) for n in rest if n not in labels)
        # A record can have one such word by chance, and with a date in words seem to have two.
        is_enough = len(labels) > 1 or (bool(labels) and evidence >= min(3, max(len(row.cells), 2)))
        if is_enough and not has_values and 2 * evidence >= len(row.cells):
            return Kind.LABELS
        if self._lacks_name(row) and all(map(self._is_unit, rest.values())):
            return Kind.LABELS
        is_title = any(self._element(number) == "title" for number in labels)
        is_odd = len(labels) > 1 or is_title or (undated and not has_values and not self._records)
        return Kind.PERHAPS_LABELS if is_odd else Kind.RECORD

    def _is_label(self, number: int, cell: str) -> bool:
        """Whether a cell says what its column is, or how to fill it in."""
        if not (column := self._columns.get(number)):
            return False
        if _EXAMPLE.match(cell):
            return True
        if len(cell) >= _LONGEST_LABEL or not (label := squash(cell)):
            return False
        if label in self._hints or label in (squash(column.name), squash(_last_word(column.name))):
            return True
        if column.has_agents and fold(cell) in word_table("roles"):
            return True
        meanings = {_meaning(each.property) for each in self._crosswalk.find(cell) or ()}
        return any(_meaning(each.property) in meanings for each in column.fields or ())

    def _mentions(self, number: int, cell: str) -> bool:
        """Whether a cell has a word in it that would be a label for its column."""
        return any(self._is_label(number, word) for word in words(cell[:200]))

    def _is_note(self, row: TableRow) -> bool:
        is_alone = len(row.cells) == 1 and len(self._columns) > 1 and not self._columns.is_dctm_csv
        return is_alone and any(map(_NOTE.match, row.cells.values()))

    def _lacks_name(self, row: TableRow) -> bool:
        """Whether a row has no title, identifier or id, though the table has a column for one."""
        cells = [row.cells.get(number, "") for number in self._columns.naming]
        return bool(cells) and not any(map(squash, cells))

    def _is_unit(self, cell: str) -> bool:
        return squash(cell) in self._units or bool(_UNIT.fullmatch(cell))

    def _is_no_date(self, number: int, cell: str) -> bool:
        is_dated = any(map(str.isdigit, cell)) or is_placeholder(cell)
        return self._element(number) == "date" and not is_dated

    def _element(self, number: int) -> str | None:
        return self._columns.get(number, Column("", None)).element

    def _is_heading(self, row: TableRow) -> bool:
        """Whether a row is one cell that is merged over most of the table, as a section's title."""
        if len(row.cells) != 1 or not row.merged_across:
            return False
        ((first, last),) = row.merged_across.items()
        covered = [column for number, column in self._columns.items() if first <= number <= last]
        return len({each.name for each in covered}) > 1 and 2 * len(covered) > len(self._columns)

    def _as_totals(self, row: TableRow) -> Kind:
        texts, numbers = [], {}
        for column, cell in row.cells.items():
            if column in row.merged_down or cell in ("-", "–"):
                continue
            if column in row.numbers or _NUMBER.fullmatch(cell):
                numbers[column] = _number(row.numbers.get(column, cell))
            else:
                texts.append(cell)
                if len(texts) > 2:
                    return Kind.RECORD
        if not self._records or not (texts or numbers):
            return Kind.RECORD
        is_labelled = bool(texts) and self._is_total_label(" ".join(texts))
        # A year or an id is what a record has, even one with the title Total.
        of_a_record = [
            c for c in numbers if c in self._columns.naming or self._element(c) == "date"
        ]
        sums = [column for column, n in numbers.items() if self._numbers[column].is_total(n)]
        if row.has_sum and (is_labelled or (len(texts) < 2 and set(of_a_record) <= set(sums))):
            return Kind.TOTALS
        if not is_labelled:
            is_sum = not texts and len(sums) == len(numbers) and self._columns.id not in numbers
            return Kind.TOTALS if is_sum else Kind.RECORD
        totals = {*sums, *(column for column, n in numbers.items() if n == self._records)}
        if self._columns.id in numbers or not totals.issuperset(of_a_record):
            return Kind.PERHAPS_TOTALS if totals - {self._columns.id} else Kind.RECORD
        # A total that is out of date still leaves empty what the records fill in.
        is_sparse = bool(numbers or row.errors) and len(row.cells) < len(self._columns) - 1
        if totals or is_sparse or re.search(r"[:=\d]", texts[0]):
            for each in self._numbers.values():
                each.start_group()
            return Kind.TOTALS
        return Kind.PERHAPS_TOTALS

    def _is_total_label(self, text: str) -> bool:
        """Whether a text is Total, Total pages or Total: 42 records, and not Total eclipse."""
        found = words(text) if len(text) < _LONGEST_LABEL else []
        if found[:1] == [str(self._records)] and found[1:] in (["records"], ["rows"], ["items"]):
            return True
        if self._totals.isdisjoint(found):
            return False
        if re.search(r"(?<![:=\d(])\s\d{4}\b", text) and ":" not in text:  # Total 1999
            return False
        spaced = f" {' '.join(found)} "
        for phrase in sorted(self._total_words, key=lambda each: (-len(each), each)):
            if f" {phrase} " in spaced:
                rest = spaced.replace(f" {phrase} ", " ").split()
                return all(word.isdigit() or word in self._counted for word in rest)
        return False


class _Sum:
    """The sum of a column's numbers: of them all, and of those since the last total."""

    def __init__(self) -> None:
        self._all = self._group = 0.0
        self._count = 0

    def add(self, number: float) -> None:
        self._all += number
        self._group += number
        self._count += 1

    def start_group(self) -> None:
        self._group = 0.0

    def is_total(self, number: float | None) -> bool:
        if not number or self._count < 2:
            return False
        return math.isclose(number, self._all) or math.isclose(number, self._group)


def _number(cell: str) -> float | None:
    if len(cell) > 30 or not (match := _NUMBER.fullmatch(cell)):
        return None
    text = re.sub(r"['\s]|,(?=\d{3}\b)", "", match[1]).replace(",", ".")
    return float(text) if text.count(".") < 2 else None


def _last_word(name: str) -> str:
    """Return `issued` for `dc.date.issued[en]`."""
    return re.split("[.:]", name.partition("[")[0])[-1].strip()


def _meaning(predicate: str) -> str:
    """Return what two labels for one column have in common: Author may stand over contributors."""
    if predicate in vocabulary.agent_properties():
        return "creator" if vocabulary.element_of(predicate) != "publisher" else "publisher"
    return vocabulary.element_of(predicate) or predicate
