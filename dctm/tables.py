"""CSV that is safe to open in a spreadsheet."""

import codecs
import csv
from collections.abc import Iterable, Sequence
from typing import IO

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


class Table:
    """A cell that a spreadsheet would run as a formula gets an apostrophe before it.

    So does one that starts with an apostrophe, so that taking one off always gives the value.
    """

    def __init__(self, stream: IO[bytes], header: Sequence[str]) -> None:
        self._writer = csv.writer(codecs.getwriter("utf-8")(stream))
        self._writer.writerow(header)

    def extend(self, rows: Iterable[Iterable[object]]) -> None:
        self._writer.writerows(
            [f"'{c}" if isinstance(c, str) and c.startswith(_FORMULA_STARTS) else c for c in row]
            for row in rows
        )
