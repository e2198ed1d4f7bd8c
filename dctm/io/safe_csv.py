"""CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import IO

_FORMULA_STARTS = frozenset("=+-@\t\r'")


class Number(str):
    """A number as it is written. Its sign starts no formula, so it gets no apostrophe."""


class Table:
    """A CSV file that is being written, in which no cell can run as a formula.

    Such a cell gets an apostrophe before it. So does one that starts with an apostrophe, so that
    taking one off always gives the value.
    """

    def __init__(self, stream: IO[bytes], header: Sequence[str]) -> None:
        self._stream = stream
        self.extend([header])

    def extend(self, rows: Iterable[Iterable[object]]) -> None:
        rest = iter(rows)
        while text := render_rows(islice(rest, 5000)):
            self._stream.write(text)


def render_rows(rows: Iterable[Iterable[object]]) -> bytes:
    """Return rows as guarded CSV, so that a worker can render them."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{c}" if type(c) is str and c[:1] in _FORMULA_STARTS else c for c in row] for row in rows
    )
    return text.getvalue().encode()
