"""Joined tables, from a folder of CSV files or from SQLite.

A selector is a path: `unit_agents/agents/name` follows the crosswalk's keys from table to table.
"""

import marshal
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from itertools import chain, islice
from pathlib import Path

from dctm.core.errors import NotMetadataError, ReadError
from dctm.core.wording import clip
from dctm.crosswalks.fields import squash
from dctm.crosswalks.items import Item, SelectorError
from dctm.crosswalks.structure import NestedCrosswalk
from dctm.io.scratch import scratch_folder
from dctm.rdf.records import Fragment
from dctm.readers.crosswalked import tablesets
from dctm.readers.crosswalked.mapper import Mapper
from dctm.sources import delimited
from dctm.sources.document import Document

_Rows = Iterator[tuple[int | None, list[str]]]

_SCHEMA = """
PRAGMA journal_mode = OFF;
CREATE TABLE row (id INTEGER PRIMARY KEY, tbl TEXT, line INT, cells BLOB);
CREATE TABLE key (col TEXT, value TEXT, row INT, PRIMARY KEY (col, value, row)) WITHOUT ROWID;
"""
_JOIN = "SELECT id, cells FROM key JOIN row ON id = key.row WHERE col = ? AND value = ?"


class _SourceTable:
    """One table of the source: its header, and what is known of its columns and rows."""

    def __init__(self, name: str, document: Document, header: list[str]) -> None:
        self.name, self.document, self.header = name, document, header
        self.columns: dict[str, int] = {}
        """Each column's index, by the crosswalk's name for it, or -1 if it is not there."""
        self.filled: Counter[int] = Counter()
        """How many values each column has."""
        self.rows = range(0)
        """The ids of its rows in the copy."""


class _Database:
    """A copy of the tables on disk, in which a user's names and values are only ever data."""

    def __init__(self, crosswalk: NestedCrosswalk) -> None:
        self.crosswalk = crosswalk
        self.tables: dict[str, _SourceTable] = {}
        self.db = sqlite3.connect("")
        self.db.executescript(_SCHEMA)
        self.reached = bytearray(1)
        """For each row id, 1 once a record has reached that row. Ids start at 1."""
        self.used: set[tuple[str, int]] = set()
        """The table and index of each column that is mapped, or is a key."""

    def close(self) -> None:
        self.db.close()

    def key_columns(self, table: str) -> set[str]:
        """Return the columns of a table that are at either end of a foreign key."""
        keys = self.crosswalk.keys
        referring = {column for name, column, _, _ in keys if name == table}
        return referring | {column for _, _, name, column in keys if name == table}

    def actual_column_name(self, table: str, column: str) -> str:
        """Return the source's name for a column, or "" if it is said to have none."""
        return self.crosswalk.columns.get(f"{table}.{column}", column)

    def column_index(self, table: _SourceTable, name: str, is_key: bool = False) -> int:
        """Return the index of a column, or -1. A missing one is reported once."""
        if name not in table.columns:
            actual = self.actual_column_name(table.name, name)
            header = list(map(squash, table.header))
            table.columns[name] = -1
            if actual and squash(actual) in header:
                table.columns[name] = header.index(squash(actual))
            elif actual:
                table.document.report(
                    "unreadable" if is_key else "unmapped-field",
                    f"the table {self.crosswalk.tables[table.name]} has no column {actual!r}; "
                    "give its name, or false, under [columns] in a crosswalk",
                )
        return table.columns[name]

    def load(self, name: str, document: Document, header: list[str], rows: _Rows) -> None:
        """Copy a table's rows, and index them by their keys."""
        self.tables[name] = table = _SourceTable(name, document, header)
        key_columns = sorted(self.key_columns(name))
        keys = {column: self.column_index(table, column, is_key=True) for column in key_columns}
        self.used.update((name, index) for index in keys.values())
        start = len(self.reached)
        try:
            for line, cells in rows:
                cells = [cell.strip() for cell in cells]
                if any(cells[len(header) :]):
                    cause = "the row has more cells than the header, so it is left out"
                    document.refuse(ReadError(f"{cause}; quote values with a separator", line))
                elif any(cells):
                    self._add_row(table, keys, line, cells + [""] * len(header[len(cells) :]))
        except ReadError as error:
            document.refuse(error)
        table.rows = range(start, len(self.reached))

    def _add_row(
        self, table: _SourceTable, keys: dict[str, int], line: int | None, cells: list[str]
    ) -> None:
        number = len(self.reached)
        self.reached.append(0)
        table.filled.update(index for index, cell in enumerate(cells) if cell)
        for column, index in keys.items():
            if index >= 0 and cells[index]:
                cells[index] = delimited.normal_id(cells[index])
                row = (f"{table.name}.{column}", cells[index], number)
                self.db.execute("INSERT INTO key VALUES (?, ?, ?)", row)
        values = (number, table.name, line, marshal.dumps(cells))
        self.db.execute("INSERT INTO row VALUES (?, ?, ?, ?)", values)

    def rows(self, table: _SourceTable) -> Iterator["_RowItem"]:
        query = "SELECT id, cells, line FROM row WHERE id >= ? AND id < ?"
        for row in self.db.execute(query, (table.rows.start, table.rows.stop)):
            yield _RowItem(self, table, *row)

    def report_dangling_keys(self) -> None:
        targets: dict[tuple[str, str], list[tuple[str, str]]] = {}
        for table, column, other, other_column in self.crosswalk.keys:
            if table in self.tables and other in self.tables:
                targets.setdefault((table, column), []).append((other, other_column))
        for (table, column), others in targets.items():
            query = (
                "SELECT value, line FROM key a JOIN row ON id = a.row WHERE col = ? AND NOT EXISTS "
                f"(SELECT 1 FROM key WHERE col IN ({','.join('?' * len(others))}) "
                "AND value = a.value) ORDER BY id"
            )
            names = " or ".join(self.crosswalk.tables[other] for other, _ in others)
            place = f"{self.crosswalk.tables[table]}.{self.actual_column_name(table, column)}"
            columns = [".".join(each) for each in ((table, column), *others)]
            for value, line in self.db.execute(query, columns):
                message = f"{place} refers to no row of {names}"
                self.tables[table].document.report("dangling-key", message, line, value=value)

    def unmapped(self) -> Counter[str]:
        """Count the values of each unmapped column, and the rows that no record reached."""
        counts: Counter[str] = Counter()
        for name, table in self.tables.items():
            actual = self.crosswalk.tables[name]
            for index, count in table.filled.items():
                if (name, index) not in self.used:
                    counts[f"{actual}.{table.header[index] or index + 1}"] = count
            unreached = self.reached.count(0, table.rows.start, table.rows.stop)
            counts[f"rows of {actual} that belong to no record"] = unreached
        return +counts


class _RowItem(Item):
    """A row as an item: a path leads from it to a cell, or to the rows of another table.

    Only a record's own row has a line, since only it lies in the file that its findings name.
    """

    __slots__ = ("_cells", "_database", "_line", "_table")

    def __init__(
        self, database: _Database, table: _SourceTable, id: int, cells: bytes, line: int | None
    ) -> None:
        self._database, self._table, self._line = database, table, line
        self._cells: list[str] = marshal.loads(cells)
        database.reached[id] = 1

    def text(self) -> str:
        return ""

    def line(self) -> int | None:
        return self._line

    def at(self, path: str) -> Sequence[Item]:
        database, table = self._database, self._table
        if path == ".":
            return [self]
        step, _, rest = path.partition("/")
        if rest or step in database.crosswalk.tables:
            return [each for row in self._joined(step) for each in row.at(rest or ".")]
        index = database.column_index(table, step)
        text = self._cells[index] if index >= 0 else ""
        return [_CellItem(database, (table.name, index), text)] if text else []

    def _joined(self, step: str) -> Iterator["_RowItem"]:
        """Yield the rows that one step of a path leads to.

        A step names another table or, where two keys lead to that, the key's column.
        """
        database, name = self._database, self._table.name
        keys = database.crosswalk.keys
        joins = [
            (column, other, other_column)
            for table, column, other, other_column in keys
            if table == name and step in (column, other)
        ] or [  # the other way: to the rows that refer to this one
            (column, other, other_column)
            for other, other_column, table, column in keys
            if table == name and other == step
        ]
        if not joins:
            raise SelectorError(f"no key leads from the table {name} to {step!r}")
        for column, other, other_column in joins:
            if other in database.tables and (index := self._table.columns[column]) >= 0:
                key = f"{other}.{other_column}", self._cells[index]
                for id, cells in database.db.execute(_JOIN, key).fetchall():
                    yield _RowItem(database, database.tables[other], id, cells, None)


class _CellItem(Item):
    """A cell as an item. Using one cell counts as mapping its column."""

    __slots__ = ("_column", "_database", "_text")

    def __init__(self, database: _Database, column: tuple[str, int], text: str) -> None:
        self._database, self._column, self._text = database, column, text

    def text(self) -> str:
        return self._text

    def mark_used(self) -> None:
        self._database.used.add(self._column)


def _records(document: Document, database: _Database, name: str | None) -> Iterator[Fragment]:
    crosswalk = database.crosswalk
    for table, actual in crosswalk.tables.items():
        if actual and table not in database.tables:
            cause = f"the table {actual}, which the crosswalk {crosswalk.name} needs, is missing"
            document.refuse(ReadError(f"{cause}; give its name, or false, under [tables]"))
    database.report_dangling_keys()
    for kind in crosswalk.kinds:
        if source := database.tables.get(kind.table):
            mapper = Mapper(source.document, crosswalk, name)
            yield from mapper.row_records(database.rows(source), kind)
    mapper = Mapper(document, crosswalk)
    mapper.unmapped = database.unmapped()
    mapper.report_unmapped()


def read(document: Document) -> Iterator[tuple[Fragment, None]]:
    """Yield the records of an SQLite file, or of the CSV files of which the document is one."""
    is_sqlite = document.head().startswith("SQLite format 3\0")
    fragments = _read_sqlite(document) if is_sqlite else _read_files(document)
    return ((each, None) for each in fragments)


def _read_files(document: Document) -> Iterator[Fragment]:
    if not (table_set := tablesets.table_files(document)):
        raise ReadError("no crosswalk has a table of this name; see --crosswalk")
    crosswalk, files = table_set
    if not files and len(document.source.neighbours) == 1:
        raise NotMetadataError("it is a crosswalk, with no tables beside it")
    if document.name != min((each.name for each in files.values()), default=None):
        return  # the first of the tables reads them all
    with closing(_Database(crosswalk)) as database:
        for name, source in files.items():
            table = document.sibling(source)
            columns = database.key_columns(name)
            keys = {squash(database.actual_column_name(name, each)) for each in columns}
            try:
                database.load(name, table, *_header_and_rows(table, keys))
            except ReadError as error:
                table.refuse(error)
        folder = document.source.path.parent
        label = str(folder) if folder.name else crosswalk.name.removesuffix(".toml")
        yield from _records(document, database, label)
        for each in database.tables.values():
            each.document.report_tally()


def _header_and_rows(document: Document, keys: set[str]) -> tuple[list[str], _Rows]:
    """Return the header of a CSV file, and the rows below it.

    The header is the first of the fullest rows that name the most keys.
    """

    def rank(cells: list[str]) -> tuple[int, int]:
        return len(keys & set(map(squash, cells))), sum(map(bool, cells))

    separator, _ = delimited.best_separator(document.head(), rank)
    rows = delimited.rows(delimited.lines(document.text()), separator, document.refuse)
    if not (first_rows := list(islice(rows, 50))):
        raise ReadError("the table is empty; export it again, with its header")
    ranks = [rank(cells) for _, cells in first_rows]
    index = ranks.index(max(ranks))
    for line, cells in first_rows[:index]:
        if text := " ".join(filter(None, cells)).strip():
            message = "a row above the header is left out"
            document.report("skipped-markup", message, line, value=text)
    _, header = first_rows[index]
    return [cell.strip() for cell in header], chain(first_rows[index + 1 :], rows)


def _read_sqlite(document: Document) -> Iterator[Fragment]:
    with ExitStack() as stack:
        path = document.source.on_disk
        if not path or path.suffix == ".gz":
            path = stack.enter_context(scratch_folder()) / "copy"
            with path.open("wb") as copy:
                copy.writelines(document.source.chunks())
        try:
            # Without a log of changes beside it, nothing need be written to its folder.
            mode = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
            db = stack.enter_context(closing(sqlite3.connect(f"{path.as_uri()}?{mode}", uri=True)))
            db.text_factory = bytes
            db.execute("PRAGMA trusted_schema = OFF")
            query = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
            names = {squash(text := _cell_text(name)): text for (name,) in db.execute(query)}
            if not (crosswalk := tablesets.crosswalk_for(document, names)):
                tables = clip(", ".join(names.values()), 100)
                raise NotMetadataError(f"it is a database ({tables}); map it with --crosswalk")
            database = stack.enter_context(closing(_Database(crosswalk)))
            for table, actual in crosswalk.tables.items():
                if actual and (name := names.get(squash(actual))):
                    cursor = db.execute('SELECT * FROM "{}"'.format(name.replace('"', '""')))
                    rows = ((None, list(map(_cell_text, row))) for row in cursor)
                    header = [column for column, *_ in cursor.description]
                    database.load(table, document, header, rows)
        except sqlite3.DatabaseError as error:
            raise ReadError(f"the database cannot be read ({error}); export it again") from error
        document.advance(document.source.size)
        yield from _records(document, database, None)


def _cell_text(value: object) -> str:
    """Return an SQLite value as text."""
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeError:
            return value.decode("cp1252", "replace")
    return "" if value is None else delimited.normal_id(str(value))
