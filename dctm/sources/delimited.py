"""The rows of a CSV or TSV file, as spreadsheets and people really save them."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from dctm.core import limits
from dctm.core.errors import ReadError

Row = tuple[int, list[str]]
"""A line number, and the cells."""

SEPARATORS = ",;\t|"
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)")
_SEP = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)


def lines(texts: Iterable[str]) -> Iterator[str]:
    """Each with a plain line feed at its end, apart from a last one that had none."""
    held, number = "", 1
    for text in texts:
        held += text.replace("\0", "")  # the padding of fixed-width exports
        # A carriage return at the very end may be half of a pair.
        end = (
            max(held.rfind("\n"), held.rfind("\r", 0, -1)) + 1
            if "\n" in text or "\r" in text
            else 0
        )
        for line in _LINE.findall(held, 0, end):
            number += 1
            yield line.rstrip("\r\n") + "\n"
        held = held[end:]
        if len(held) > limits.RECORD_BYTES:
            raise limits.too_large(number)
    if held:
        yield held.replace("\r", "\n")


def declared_separator(head: str) -> str | None:
    """Excel's `sep=;` on the first line."""
    return match[1] if (match := _SEP.fullmatch(next(lines([head]), ""))) else None


def first_rows(head: str, separator: str) -> list[Row]:
    return list(islice(rows(lines([head[: 2**16]]), separator, lambda error: None), 50))


def _parse(source: Iterable[str], separator: str, strict: bool) -> list[str] | None:
    # The limit on a cell's size is process-wide, so it is raised only for the moment.
    limit = csv.field_size_limit(2 * limits.RECORD_BYTES)
    try:
        return next(
            csv.reader(source, delimiter=separator, strict=strict, skipinitialspace=True), None
        )
    finally:
        csv.field_size_limit(limit)


def rows(
    source: Iterator[str], separator: str, refuse: Callable[[ReadError], None]
) -> Iterator[Row]:
    """A quotation mark that is never closed costs its own line, not those that it would swallow."""
    again: deque[str] = deque()
    taken: list[str] = []
    number = 1

    def feed() -> Iterator[str]:
        size = 0
        while size <= limits.RECORD_BYTES and (
            line := again.popleft() if again else next(source, None)
        ):
            size += len(line)
            taken.append(line)
            yield line

    while True:
        try:
            if (cells := _parse(feed(), separator, strict=True)) is None:
                return
        except csv.Error:
            cells = _mend(taken, separator)
        # Lines with no separator in them are no rows, but the inside of one huge cell.
        is_one_row = cells is not None or not all(separator in line for line in taken[1:3])
        if sum(map(len, taken)) > limits.RECORD_BYTES and (is_one_row or len(taken) == 1):
            refuse(limits.too_large(number))
            quotes = sum(line.count('"') for line in taken)
            while quotes % 2 and (line := next(source, None)):
                quotes, number = quotes + line.count('"'), number + 1
        elif cells is None:
            cause = "a quotation mark is not closed, or the file is cut off; the row is left out"
            refuse(ReadError(cause, number))
            again.extendleft(reversed(taken[1:]))
            del taken[1:]
        elif number > 1 or not _SEP.fullmatch(taken[0]):
            yield number, cells
        number += len(taken)
        taken.clear()


def _mend(taken: list[str], separator: str) -> list[str] | None:
    """A row whose only fault is space after a quoted cell, or a cell that opens with a quote."""
    mark = re.escape(separator)
    text = re.sub(rf'" +(?={mark}|$)', '"', "".join(taken))
    if len(taken) == 1:  # "Fog" at dawn
        text = re.sub(rf'(^|{mark})("[^"{mark}]*"[^"{mark}\n][^{mark}\n]*)', _requote, text)
    try:
        return _parse([text], separator, strict=True)
    except csv.Error:
        return None


def _requote(match: re.Match[str]) -> str:
    return match[1] + '"' + match[2].replace('"', '""') + '"'
