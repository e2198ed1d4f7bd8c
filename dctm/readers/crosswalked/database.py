"""Joined tables, from a folder of CSV files or from SQLite.

A selector is a path: `unit_agents/agents/name` follows the crosswalk's keys from table to table.
"""

import marshal
import re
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
_JOIN = "SELECT id, line, cells FROM key JOIN row ON id = key.row WHERE col = ? AND value = ?"


def _key(text: str) -> str:
    """A data frame saves a number in a column with gaps as 17.0."""
    return re.sub(r"^(\d+)\.0$", r"\1", text)


class _Table:
    def __init__(self, name: str, document: Document, header: list[str]) -> None:
        self.name, self.document, self.header = name, document, header
        self.columns: dict[str, int] = {}
        """By the crosswalk's names for them, and -1 for one that is not there."""
        self.filled: Counter[int] = Counter()
        self.rows = range(0)


class _Database:
    """A copy on disk, in which a user's names and values are only ever data."""

    def __init__(self, nested: NestedCrosswalk) -> None:
        self.nested = nested
        self.tables: dict[str, _Table] = {}
        self.db = sqlite3.connect("")
        self.db.executescript(_SCHEMA)
        self.reached = bytearray(1)
        self.used: set[tuple[str, int]] = set()

    def close(self) -> None:
        self.db.close()

    def key_columns(self, table: str) -> set[str]:
        ends = [end for key in self.nested.keys for end in (key[:2], key[2:])]
        return {column for name, column in ends if name == table}

    def own_name(self, table: str, column: str) -> str:
        return self.nested.columns.get(f"{table}.{column}", column)

    def column(self, table: _Table, name: str, is_key: bool = False) -> int:
        if name not in table.columns:
            own, header = self.own_name(table.name, name), list(map(squash, table.header))
            table.columns[name] = header.index(squash(own)) if own and squash(own) in header else -1
            if own and table.columns[name] < 0:
                table.document.report(
                    "unreadable" if is_key else "unmapped-field",
                    f"the table {self.nested.tables[table.name]} has no column {own!r}; "
                    "give its name, or false, under [columns] in a crosswalk",
                )
        return table.columns[name]

    def load(self, name: str, document: Document, header: list[str], rows: _Rows) -> None:
        self.tables[name] = table = _Table(name, document, header)
        keys = {each: self.column(table, each, True) for each in sorted(self.key_columns(name))}
        self.used.update((name, index) for index in keys.values())
        start = len(self.reached)
        try:
            for line, cells in rows:
                cells = [cell.strip() for cell in cells]
                if any(cells[len(header) :]):
                    cause = "the row has more cells than the header, so it is left out"
                    document.refuse(ReadError(f"{cause}; quote values with a separator", line))
                elif any(cells):
                    self._add(table, keys, line, cells + [""] * len(header[len(cells) :]))
        except ReadError as error:
            document.refuse(error)
        table.rows = range(start, len(self.reached))

    def _add(self, table: _Table, keys: dict[str, int], line: int | None, cells: list[str]) -> None:
        number = len(self.reached)
        self.reached.append(0)
        table.filled.update(index for index, cell in enumerate(cells) if cell)
        for column, index in keys.items():
            if index >= 0 and cells[index]:
                cells[index] = _key(cells[index])
                row = (f"{table.name}.{column}", cells[index], number)
                self.db.execute("INSERT INTO key VALUES (?, ?, ?)", row)
        self.db.execute(
            "INSERT INTO row VALUES (?, ?, ?, ?)", (number, table.name, line, marshal.dumps(cells))
        )

    def rows(self, table: _Table) -> Iterator["_Row"]:
        query = "SELECT id, line, cells FROM row WHERE id >= ? AND id < ?"
        for row in self.db.execute(query, (table.rows.start, table.rows.stop)):
            yield _Row(self, table, *row)

    def report_dangling_keys(self) -> None:
        targets: dict[tuple[str, str], list[tuple[str, str]]] = {}
        for table, column, other, other_column in self.nested.keys:
            if table in self.tables and other in self.tables:
                targets.setdefault((table, column), []).append((other, other_column))
        for (table, column), others in targets.items():
            query = (
                "SELECT value, line FROM key a JOIN row ON id = a.row WHERE col = ? AND NOT EXISTS "
                f"(SELECT 1 FROM key WHERE col IN ({','.join('?' * len(others))}) "
                "AND value = a.value) ORDER BY id"
            )
            names = " or ".join(self.nested.tables[other] for other, _ in others)
            place = f"{self.nested.tables[table]}.{self.own_name(table, column)}"
            columns = [".".join(each) for each in ((table, column), *others)]
            for value, line in self.db.execute(query, columns):
                message = f"{place} refers to no row of {names}"
                self.tables[table].document.report("dangling-key", message, line, value=value)

    def unmapped(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for name, table in self.tables.items():
            own = self.nested.tables[name]
            for index, count in table.filled.items():
                if (name, index) not in self.used:
                    counts[f"{own}.{table.header[index] or index + 1}"] = count
            counts[f"rows of {own} that belong to no record"] = self.reached.count(
                0, table.rows.start, table.rows.stop
            )
        return +counts


class _Row(Item):
    __slots__ = ("_cells", "_database", "_line", "_table")

    def __init__(
        self, database: _Database, table: _Table, id: int, line: int, cells: bytes
    ) -> None:
        self._database, self._table, self._line = database, table, line
        self._cells: list[str] = marshal.loads(cells)
        database.reached[id] = 1

    def text(self) -> str:
        return ""

    def at(self, path: str) -> Sequence[Item]:
        database, table = self._database, self._table
        if path == ".":
            return [self]
        step, _, rest = path.partition("/")
        if rest or step in database.nested.tables:
            return [each for row in self._joined(step) for each in row.at(rest or ".")]
        index = database.column(table, step)
        text = self._cells[index] if index >= 0 else ""
        return [_Cell(database, (table.name, index), text)] if text else []

    def _joined(self, step: str) -> Iterator["_Row"]:
        """A step names another table or, where two keys lead to that, the key's column."""
        database, name = self._database, self._table.name
        keys = database.nested.keys
        joins = [key[1:] for key in keys if key[0] == name and step in key[1:3]]
        joins = joins or [(k[3], *k[:2]) for k in keys if k[2] == name and k[0] == step]
        if not joins:
            raise SelectorError(f"no key leads from the table {name} to {step!r}")
        for column, other, other_column in joins:
            if other in database.tables and (index := self._table.columns[column]) >= 0:
                key = f"{other}.{other_column}", self._cells[index]
                for row in database.db.execute(_JOIN, key).fetchall():
                    yield _Row(database, database.tables[other], *row)


class _RecordRow(Item):
    """Only a record's own row lies in the file that its findings name."""

    def __init__(self, row: _Row) -> None:
        self._row = row

    def at(self, path: str) -> Sequence[Item]:
        return self._row.at(path)

    def line(self) -> int | None:
        return self._row._line


class _Cell(Item):
    __slots__ = ("_column", "_database", "_text")

    def __init__(self, database: _Database, column: tuple[str, int], text: str) -> None:
        self._database, self._column, self._text = database, column, text

    def text(self) -> str:
        return self._text

    def mark_used(self) -> None:
        self._database.used.add(self._column)


def _records(document: Document, database: _Database, name: str | None) -> Iterator[Fragment]:
    nested = database.nested
    for table, own in nested.tables.items():
        if own and table not in database.tables:
            cause = f"the table {own}, which the crosswalk {nested.name} needs, is missing"
            document.refuse(ReadError(f"{cause}; give its name, or false, under [tables]"))
    database.report_dangling_keys()
    for kind in nested.kinds:
        if source := database.tables.get(kind.table):
            mapper = Mapper(source.document, nested, name)
            for row in database.rows(source):
                if fragment := mapper.record(_RecordRow(row), kind)[0]:
                    yield fragment
    mapper = Mapper(document, nested)
    mapper.unmapped = database.unmapped()
    mapper.report()


def read(document: Document) -> Iterator[tuple[Fragment, None]]:
    is_sqlite = document.head().startswith("SQLite format 3\0")
    return ((each, None) for each in (_read_sqlite if is_sqlite else _read_files)(document))


def _read_files(document: Document) -> Iterator[Fragment]:
    if not (found := tablesets.table_files(document)):
        raise ReadError("no crosswalk has a table of this name; see --crosswalk")
    nested, files = found
    if not files and len(document.source.neighbours) == 1:
        raise NotMetadataError("it is a crosswalk, with no tables beside it")
    if document.name != min((each.name for each in files.values()), default=None):
        return  # the first of the tables reads them all
    with closing(_Database(nested)) as database:
        for name, source in files.items():
            table = document.sibling(source)
            wanted = {squash(database.own_name(name, each)) for each in database.key_columns(name)}
            try:
                database.load(name, table, *_csv(table, wanted))
            except ReadError as error:
                table.refuse(error)
        folder = document.source.path.parent
        label = str(folder) if folder.name else nested.name.removesuffix(".toml")
        yield from _records(document, database, label)
        for each in database.tables.values():
            each.document.report_tally()


def _csv(document: Document, keys: set[str]) -> tuple[list[str], _Rows]:
    """The header is the first of the fullest rows that name the most keys."""

    def rank(row: delimited.Row) -> tuple[int, int]:
        return len(keys & set(map(squash, row[1]))), sum(map(bool, row[1]))

    head = document.head()
    separator = max(
        delimited.declared_separator(head) or delimited.SEPARATORS,
        key=lambda each: max(map(rank, delimited.first_rows(head, each)), default=(0, 0)),
    )
    rows = delimited.rows(delimited.lines(document.text()), separator, document.refuse)
    if not (start := list(islice(rows, 50))):
        raise ReadError("the table is empty; export it again, with its header")
    index = start.index(max(start, key=rank))
    for line, cells in start[:index]:
        if text := " ".join(filter(None, cells)).strip():
            document.report(
                "skipped-markup", "a row above the header is left out", line, value=text
            )
    return [cell.strip() for cell in start[index][1]], chain(start[index + 1 :], rows)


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
            names = {squash(text := _cell(name)): text for (name,) in db.execute(query)}
            if not (nested := tablesets.crosswalk_for(document, names)):
                tables = clip(", ".join(names.values()), 100)
                raise NotMetadataError(f"it is a database ({tables}); map it with --crosswalk")
            database = stack.enter_context(closing(_Database(nested)))
            for table, own in nested.tables.items():
                if own and (name := names.get(squash(own))):
                    cursor = db.execute('SELECT * FROM "{}"'.format(name.replace('"', '""')))
                    rows = ((None, list(map(_cell, row))) for row in cursor)
                    database.load(table, document, [each[0] for each in cursor.description], rows)
        except sqlite3.DatabaseError as error:
            raise ReadError(f"the database cannot be read ({error}); export it again") from error
        document.advance(document.source.size)
        yield from _records(document, database, None)


def _cell(value: object) -> str:
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeError:
            return value.decode("cp1252", "replace")
    return "" if value is None else _key(str(value))
