"""The rows of a CSV or TSV file, as spreadsheets and people really save them."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from dctm.core import limits
from dctm.core.errors import ReadError

Row = tuple[int, list[str]]
"""A row of a table: its line number, and its cells."""

SEPARATORS = ",;\t|"
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)")
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)


def lines(texts: Iterable[str]) -> Iterator[str]:
    """Yield the lines of a text, each ending in a plain line feed unless the last had no end."""
    held, number = "", 1
    for text in texts:
        held += text.replace("\0", "")  # the padding of fixed-width exports
        end = 0
        if "\n" in text or "\r" in text:
            # A carriage return at the very end may be half of a pair.
            end = max(held.rfind("\n"), held.rfind("\r", 0, -1)) + 1
        for line in _LINE.findall(held, 0, end):
            number += 1
            yield line.rstrip("\r\n") + "\n"
        held = held[end:]
        if len(held) > limits.RECORD_BYTES:
            raise limits.too_large(number)
    if held:
        yield held.replace("\r", "\n")


def declared_separator(head: str) -> str:
    """Return the separator that Excel's `sep=;` on a text's first line gives, or ""."""
    return match[1] if (match := _SEP_LINE.fullmatch(next(lines([head]), ""))) else ""


def best_separator(
    head: str, rank: Callable[[list[str]], tuple[int, int]]
) -> tuple[str, tuple[int, int]]:
    """Return the separator that gives the best header among the first rows, and that row's rank.

    Excel's `sep=;` on the first line settles the separator.
    """
    ranks = {
        separator: max((rank(cells) for _, cells in first_rows(head, separator)), default=(0, 0))
        for separator in declared_separator(head) or SEPARATORS
    }
    best = max(ranks, key=ranks.__getitem__)
    return best, ranks[best]


def normal_id(text: str) -> str:
    """Return 17 for 17.0, which is how a data frame saves a number in a column with gaps."""
    return re.sub(r"^(\d+)\.0$", r"\1", text)


def first_rows(head: str, separator: str) -> list[Row]:
    """Return up to 50 rows from the start of a text, passing over those that are broken."""
    return list(islice(rows(lines([head[: 2**16]]), separator, lambda error: None), 50))


def _parse_row(source: Iterable[str], separator: str) -> list[str] | None:
    # The limit on a cell's size is process-wide, so it is raised only for the moment.
    limit = csv.field_size_limit(2 * limits.RECORD_BYTES)
    try:
        reader = csv.reader(source, delimiter=separator, strict=True, skipinitialspace=True)
        return next(reader, None)
    finally:
        csv.field_size_limit(limit)


def rows(
    source: Iterator[str], separator: str, refuse: Callable[[ReadError], None]
) -> Iterator[Row]:
    """Yield the rows in these lines, and hand an error to `refuse` for each that is left out.

    A quotation mark that is never closed costs its own line, not those that it would swallow.
    """
    put_back: deque[str] = deque()
    row_lines: list[str] = []
    number = 1

    def feed() -> Iterator[str]:
        size = 0
        while size <= limits.RECORD_BYTES:
            if not (line := put_back.popleft() if put_back else next(source, None)):
                return
            size += len(line)
            row_lines.append(line)
            yield line

    while True:
        try:
            if (cells := _parse_row(feed(), separator)) is None:
                return
        except csv.Error:
            cells = _mend_row(row_lines, separator)
        # Lines with no separator in them are no rows, but the inside of one huge cell.
        is_one_row = cells is not None or not all(separator in line for line in row_lines[1:3])
        if sum(map(len, row_lines)) > limits.RECORD_BYTES and (is_one_row or len(row_lines) == 1):
            refuse(limits.too_large(number))
            quotes = sum(line.count('"') for line in row_lines)
            while quotes % 2 and (line := next(source, None)):
                quotes += line.count('"')
                number += 1
        elif cells is None:
            cause = "a quotation mark is not closed, or the file is cut off; the row is left out"
            refuse(ReadError(cause, number))
            put_back.extendleft(reversed(row_lines[1:]))
            del row_lines[1:]
        elif number > 1 or not _SEP_LINE.fullmatch(row_lines[0]):
            yield number, cells
        number += len(row_lines)
        row_lines.clear()


def _mend_row(row_lines: list[str], separator: str) -> list[str] | None:
    """Return the cells of a row that the strict parser refused, or None if it is past mending.

    It mends space after a quoted cell, and a cell that opens with a quotation.
    """
    mark = re.escape(separator)
    text = re.sub(rf'" +(?={mark}|$)', '"', "".join(row_lines))
    if len(row_lines) == 1:  # "Fog" at dawn
        text = re.sub(rf'(^|{mark})("[^"{mark}]*"[^"{mark}\n][^{mark}\n]*)', _requote, text)
    try:
        return _parse_row([text], separator)
    except csv.Error:
        return None


def _requote(match: re.Match[str]) -> str:
    return match[1] + '"' + match[2].replace('"', '""') + '"'
