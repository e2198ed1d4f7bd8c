"""A copy of some joined tables, whose rows and cells a crosswalk selects.

A selector is a path: `unit_agents/agents/name` follows the crosswalk's keys from table to table.
"""

import marshal
import re
import sqlite3
from collections.abc import Container, Iterator, Sequence

from dctm.core.errors import ReadError
from dctm.crosswalks.fields import squash
from dctm.crosswalks.items import Item, SelectorError, SourceValue
from dctm.crosswalks.structure import NestedCrosswalk
from dctm.readers.crosswalked.mapper import Mapper
from dctm.sources import delimited
from dctm.sources.account import Leftover
from dctm.sources.document import Document

Rows = Iterator[tuple[int | None, list[str]]]

_SCHEMA = """
PRAGMA journal_mode = OFF;
CREATE TABLE row (id INTEGER PRIMARY KEY, tbl TEXT, line INT, cells BLOB);
CREATE TABLE key (col TEXT, value TEXT, row INT, PRIMARY KEY (col, value, row)) WITHOUT ROWID;
"""
_ORPHAN_REMEDY = "Mend their keys, or give the crosswalk an entry that leads to that table."
_SIGNS = re.compile("[/|=~{}]")  # they mean something in a selector, and nothing in a column's name
_JOIN = "SELECT id, cells FROM key JOIN row ON id = key.row WHERE col = ? AND value = ?"


class _SourceTable:
    """One table of the source: its header, and what is known of its columns and rows."""

    def __init__(self, name: str, document: Document, header: list[str]) -> None:
        self.name, self.document, self.header = name, document, header
        self.columns: dict[str, int] = {}
        """Each column's index, by the crosswalk's name for it, or -1 if it is not there."""
        self.rows = range(0)
        """The ids of its rows in the copy."""
        self.keys: set[int] = set()
        """The indexes of the columns that are keys."""
        self.private: set[int] = set()
        """The indexes of the columns from which a cell was left out as private."""
        self.settled = bytearray()
        """For each cell, row by row, 1 once it is mapped, or is counted as private."""

    def selectors(self, way: str) -> list[str]:
        """Return each column's selector, or "" for one with no name or an earlier one's name."""
        selectors, seen = [], {""}
        for column in self.header:
            selectors.append("" if squash(column) in seen else way + _SIGNS.sub(" ", column))
            seen.add(squash(column))
        return selectors

    def place(self, row: int, index: int) -> int:
        """Return the place of a cell in `settled`."""
        return (row - self.rows.start) * len(self.header) + index


class Database:
    """A copy of the tables on disk, in which a user's names and values are only ever data."""

    def __init__(self, crosswalk: NestedCrosswalk) -> None:
        self.crosswalk = crosswalk
        self.tables: dict[str, _SourceTable] = {}
        self.db = sqlite3.connect("")
        self.db.executescript(_SCHEMA)
        self.reached = bytearray(1)
        """For each row id, 1 once a record has reached that row. Ids start at 1."""
        self.private_rows: set[int] = set()
        """The rows that a private entry leads to. No example is taken from them."""
        self.hidden: set[tuple[int, int | None]] = set()
        """The cells, or with None the whole rows, that the record in hand must not show."""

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

    def load(self, name: str, document: Document, header: list[str], rows: Rows) -> None:
        """Copy a table's rows, and index them by their keys."""
        self.tables[name] = table = _SourceTable(name, document, header)
        key_columns = sorted(self.key_columns(name))
        keys = {column: self.column_index(table, column, is_key=True) for column in key_columns}
        table.keys = set(keys.values())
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
        table.settled = bytearray(len(table.rows) * len(header))

    def _add_row(
        self, table: _SourceTable, keys: dict[str, int], line: int | None, cells: list[str]
    ) -> None:
        number = len(self.reached)
        self.reached.append(0)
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
            self.hidden.clear()
            yield _RowItem(self, table, *row)

    def report_dangling_keys(self) -> None:
        targets: dict[tuple[str, str], list[tuple[str, str]]] = {}
        for table, column, other, other_column in self.crosswalk.keys:
            if table in self.tables and other in self.tables:
                targets.setdefault((table, column), []).append((other, other_column))
        for (table, column), others in targets.items():
            source = self.tables[table]
            query = (
                "SELECT value, line, id FROM key a JOIN row ON id = a.row WHERE col = ? "
                f"AND NOT EXISTS (SELECT 1 FROM key WHERE col IN ({','.join('?' * len(others))}) "
                "AND value = a.value) ORDER BY id"
            )
            names = " or ".join(self.crosswalk.tables[other] for other, _ in others)
            place = f"{self.crosswalk.tables[table]}.{self.actual_column_name(table, column)}"
            columns = [".".join(each) for each in ((table, column), *others)]
            for value, line, id in self.db.execute(query, columns):
                message = f"{place} refers to no row of {names}"
                is_private = id in self.private_rows or source.columns[column] in source.private
                shown = None if is_private else value
                source.document.report("dangling-key", message, line, value=shown)

    def ways(self) -> dict[str, str]:
        """Return the start of a selector that leads from a record to each table."""
        ways = {kind.table: "" for kind in self.crosswalk.kinds}
        waiting = list(ways)
        for name in waiting:
            for table, _, other, _ in self.crosswalk.keys:
                for start, end in ((table, other), (other, table)):
                    if start == name and end not in ways:
                        ways[end] = f"{ways[name]}{end}/"
                        waiting.append(end)
        return ways

    def count_unused(self) -> None:
        """Count each cell that is not mapped, and those of the rows that no record reached."""
        ways = self.ways()
        query = "SELECT id, cells, line FROM row WHERE id >= ? AND id < ?"
        for name, table in self.tables.items():
            actual, account = self.crosswalk.tables[name], table.document.account
            mapper = Mapper(table.document, self.crosswalk)
            selectors = table.selectors(ways.get(name, ""))
            for id, cells, line in self.db.execute(query, (table.rows.start, table.rows.stop)):
                for index, text in enumerate(marshal.loads(cells)):
                    if not text or table.settled[table.place(id, index)]:
                        continue
                    if self.reached[id] and index in table.keys and index not in table.private:
                        continue
                    column = f"{actual}.{table.header[index] or index + 1}"
                    if index in table.private or id in self.private_rows:
                        account.withholds(column, text, line)
                    elif self.reached[id]:
                        mapper.count(SourceValue(column, text, line, selectors[index]))
                    else:
                        field = f"rows of {actual} that belong to no record"
                        account.count(Leftover(field, text, line, _ORPHAN_REMEDY))


class _RowItem(Item):
    """A row as an item: a path leads from it to a cell, or to the rows of another table.

    Only a record's own row has a line, since only it lies in the file that its findings name.
    """

    __slots__ = ("_cells", "_database", "_id", "_line", "_table")

    def __init__(
        self, database: Database, table: _SourceTable, id: int, cells: bytes, line: int | None
    ) -> None:
        self._database, self._table, self._line = database, table, line
        self._cells: list[str] = marshal.loads(cells)
        self._id = id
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
        is_there = text and (self._id, index) not in database.hidden
        return [_CellItem(self, index, text)] if is_there else []

    def settle(self, index: int) -> None:
        self._table.settled[self._table.place(self._id, index)] = 1

    def is_settled(self, index: int) -> bool:
        return bool(self._table.settled[self._table.place(self._id, index)])

    def leave_out(self) -> None:
        for index in range(len(self._table.header)):
            self.settle(index)

    def unused(self, records: Container[Item]) -> Iterator[SourceValue]:
        for index, text in enumerate(self._cells):
            if text and index not in self._table.keys and not self.is_settled(index):
                yield SourceValue(self._table.header[index], text, self._line)

    def withhold_cell(self, index: int) -> None:
        self._database.hidden.add((self._id, index))
        self._table.private.add(index)

    def withhold(self) -> list[SourceValue]:
        """Hide the row from the record in hand.

        Another record may show it, so its cells are counted only at the end.
        """
        self._database.hidden.add((self._id, None))
        self._mark_private({kind.table for kind in self._database.crosswalk.kinds})
        return []

    def _mark_private(self, passed: set[str]) -> None:
        """Mark this row as private, and those that it leads to in the tables not yet passed."""
        database, name = self._database, self._table.name
        if self._id in database.private_rows:
            return
        database.private_rows.add(self._id)
        for table, _, other, _ in database.crosswalk.keys:
            if name in (table, other) and (step := other if table == name else table) not in passed:
                for row in self._joined(step):
                    row._mark_private(passed | {name})

    def is_withheld(self) -> bool:
        return (self._id, None) in self._database.hidden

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
                    if (id, None) not in database.hidden:
                        yield _RowItem(database, database.tables[other], id, cells, None)


class _CellItem(Item):
    """A cell as an item."""

    __slots__ = ("_index", "_row", "_text")

    def __init__(self, row: _RowItem, index: int, text: str) -> None:
        self._row, self._index, self._text = row, index, text

    def text(self) -> str:
        return self._text

    def mark_used(self) -> None:
        self._row.settle(self._index)

    def is_used(self) -> bool:
        return self._row.is_settled(self._index)

    def withhold(self) -> list[SourceValue]:
        self._row.withhold_cell(self._index)
        return []
