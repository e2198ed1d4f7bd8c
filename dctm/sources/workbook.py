"""The sheets of an xlsx workbook, with each cell as text."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from dctm.core import limits
from dctm.core.errors import ReadError
from dctm.sources.delimited import Row
from dctm.sources.files import Source


def sheets(source: Source) -> Iterator[tuple[str, Iterator[Row]]]:
    """Yield the name and the rows of each visible sheet."""
    import openpyxl  # slow to load, and most runs do not need it

    with source.open() as stream:
        try:
            _check_limits(zipfile.ZipFile(stream))
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions
                book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        except ReadError:
            raise
        except Exception as error:  # openpyxl has no one class for a broken file
            raise _damaged(error) from error
        with closing(book):
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    yield sheet.title, _rows(sheet)


def _damaged(error: Exception) -> ReadError:
    return ReadError(f"the workbook is cut off or damaged ({error}); save it again")


def _check_limits(archive: zipfile.ZipFile) -> None:
    for member in archive.infolist():
        if member.file_size > limits.UNPACK_RATIO * max(member.compress_size, 1):
            raise limits.unpacks_too_far()
        if member.filename.endswith((".xml", ".rels")):
            with archive.open(member) as part:
                if b"<!ENTITY" in part.read(2**16).replace(b"\0", b""):
                    raise ReadError("the workbook declares XML entities, as no spreadsheet does")


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # many programs state them wrongly
    try:
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield number, [_cell_text(cell.value, cell.number_format or "") for cell in cells]
    except Exception as error:
        raise _damaged(error) from error


def _cell_text(value: object, number_format: str) -> str:
    """Return a cell's value as text. Its format gives a date's precision and leading zeros."""
    if value is None or isinstance(value, str):
        return (value or "").replace("_x000D_", "").replace("\r\n", "\n")
    if isinstance(value, datetime.datetime):
        codes = re.sub(r'\[.*?\]|".*?"', "", number_format.lower())
        if "h" in codes and value.time() != datetime.time():
            return value.isoformat(timespec="seconds")
        day = value.date().isoformat()
        if "d" in codes:
            return day
        # A cell that shows March 1931 holds the first of the month, which nobody meant.
        return day[:7] if "m" in codes else day[:4]
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float) and value == int(value):
        return str(int(value)).zfill(len(number_format) if set(number_format) == {"0"} else 0)
    return f"{value:.15g}" if isinstance(value, float) else str(value)
