"""Reads joined tables from a folder of CSV files, or from SQLite."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import chain, islice
from pathlib import Path

from dctm.core.errors import NotMetadataError, ReadError
from dctm.core.wording import clip
from dctm.crosswalks.fields import squash
from dctm.crosswalks.structure import NestedCrosswalk
from dctm.io.scratch import scratch_folder
from dctm.rdf.records import Fragment
from dctm.readers.crosswalked import tablesets
from dctm.readers.crosswalked.joins import Database, Rows
from dctm.readers.crosswalked.mapper import Mapper
from dctm.sources import delimited
from dctm.sources.account import Leftover
from dctm.sources.document import Document

_STORED_TABLES = (
    "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage AND name NOT GLOB 'sqlite_*'"
)


def _records(document: Document, database: Database, name: str | None) -> Iterator[Fragment]:
    crosswalk = database.crosswalk
    for table, actual in crosswalk.tables.items():
        if actual and table not in database.tables:
            cause = f"the table {actual}, which the crosswalk {crosswalk.name} needs, is missing"
            document.refuse(ReadError(f"{cause}; give its name, or false, under [tables]"))
    for kind in crosswalk.kinds:
        if source := database.tables.get(kind.table):
            mapper = Mapper(source.document, crosswalk, name)
            yield from mapper.row_records(database.rows(source), kind)
    database.report_dangling_keys()
    database.count_unused()


def read(document: Document) -> Iterator[tuple[Fragment, None]]:
    """Yield the records of an SQLite file, or of the CSV files of which the document is one."""
    document.account.is_kept = True  # every cell is copied, and counted unless it is mapped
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
    with closing(Database(crosswalk)) as database:
        for name, source in files.items():
            table = document.sibling(source)
            columns = database.key_columns(name) | _column_names(crosswalk)
            known = {squash(database.actual_column_name(name, each)) for each in columns} - {""}
            try:
                database.load(name, table, *_header_and_rows(table, known))
            except ReadError as error:
                table.refuse(error)
        folder = document.source.path.parent
        label = str(folder) if folder.name else crosswalk.name.removesuffix(".toml")
        yield from _records(document, database, label)
        for each in database.tables.values():
            each.document.report_tally()


def _column_names(crosswalk: NestedCrosswalk) -> set[str]:
    """Return the last step of each path in a crosswalk. Those name its columns."""
    selectors = [each for kind in crosswalk.kinds for each in kind.selectors()]
    paths = [re.split("[=~]", each)[0] for selector in selectors for each in selector.split(" | ")]
    return {path.rpartition("/")[2].strip() for path in paths}


def _header_and_rows(document: Document, known: set[str]) -> tuple[list[str], Rows]:
    """Return the header of a CSV file, and the rows below it.

    Unless the user names it, the header is the first of the fullest rows that name the most of the
    crosswalk's columns.
    """

    def rank(cells: list[str]) -> tuple[int, int]:
        return len(known & set(map(squash, cells))), sum(map(bool, cells))

    separator, _ = delimited.best_separator(document.head(), rank)
    rows = delimited.rows(delimited.lines(document.text()), separator, document.refuse)
    number = document.options.header_row
    if not (first_rows := list(islice(rows, number or 50))):
        raise ReadError("the table is empty; export it again, with its header")
    if number and len(first_rows) < number:
        raise ReadError(f"the table has no row {number}; see --header-row")
    ranks = [rank(cells) for _, cells in first_rows]
    index = number - 1 if number else ranks.index(max(ranks))
    named, _ = ranks[index]
    if not number and (not named or (named == 1 and any(cells > 1 for _, cells in ranks[:index]))):
        if not named:
            index = next((n for n, (_, cells) in enumerate(ranks) if cells > 1), 0)
        message = (
            f"row {index + 1} was taken for the header, though it names few or none of the "
            "crosswalk's columns; if that is wrong, give --header-row"
        )
        document.report("weak-guess", message, first_rows[index][0])
    for line, cells in first_rows[:index]:
        for text in cells:
            remedy = "If they are data, give the header's row with --header-row."
            leftover = Leftover("rows above the header", text, line, remedy, "skipped-markup")
            document.account.count(leftover)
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
            as_text = partial(_cell_text, document)
            query = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
            names = {squash(text := as_text(name)): text for (name,) in db.execute(query)}
            if not (crosswalk := tablesets.crosswalk_for(document, names)):
                tables = clip(", ".join(names.values()), 100)
                raise NotMetadataError(f"it is a database ({tables}); map it with --crosswalk")
            database = stack.enter_context(closing(Database(crosswalk)))
            for table, actual in crosswalk.tables.items():
                if actual and (name := names.get(squash(actual))):
                    database.load(table, document, *_sqlite_table(document, db, name))
            wanted = set(map(squash, crosswalk.tables.values()))
            for (name,) in db.execute(_STORED_TABLES).fetchall():
                if squash(name := as_text(name)) not in wanted:
                    _count_table(document, name, _sqlite_table(document, db, name)[1])
        except sqlite3.DatabaseError as error:
            raise ReadError(f"the database cannot be read ({error}); export it again") from error
        document.advance(document.source.size)
        yield from _records(document, database, None)


def _sqlite_table(document: Document, db: sqlite3.Connection, name: str) -> tuple[list[str], Rows]:
    """Return the header and the rows of a table or a view."""
    cursor = db.execute('SELECT * FROM "{}"'.format(name.replace('"', '""')))
    rows = ((None, [_cell_text(document, value) for value in row]) for row in cursor)
    return [column for column, *_ in cursor.description], rows


def _count_table(document: Document, name: str, rows: Rows) -> None:
    """Count the cells of a table that the crosswalk does not name."""
    remedy = "In a crosswalk, join it to a record under [keys], or give it a [records.NAME]."
    for _, cells in rows:
        for text in cells:
            document.account.count(Leftover(f"the table {name}", text, None, remedy))


def _cell_text(document: Document, value: object) -> str:
    """Return an SQLite value as text."""
    if not isinstance(value, bytes):
        return "" if value is None else delimited.normal_id(str(value))
    try:
        return value.decode()
    except UnicodeError:
        if not document.options.encoding:
            message = "a cell is not UTF-8, and was read as Windows-1252"
            document.tally("repaired-encoding", message)
        return value.decode(document.options.encoding or "cp1252", "replace")
