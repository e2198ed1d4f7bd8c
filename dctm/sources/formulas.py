"""What can be told from a cell's formula without a spreadsheet: a link's address, or a total."""

import re
from collections.abc import Mapping
from functools import lru_cache

_TERM = r'\s*(?:"(?:[^"]|"")*+"|\$?[A-Z]{1,3}\$?\d+)\s*'
_JOINED = rf"{_TERM}(?:&{_TERM})*+"
_HYPERLINK = re.compile(rf"\s*=?\s*HYPERLINK\(({_JOINED})(?:[,;](.*))?\)\s*", re.I | re.S)
_PART = re.compile(r'"((?:[^"]|"")*+)"|\$?([A-Za-z]{1,3})\$?(\d+)')
_SUM = re.compile(
    r"\s*(?:SUM|COUNTA?|AVERAGE|SUBTOTAL)\((?:\d+,)?\s*"
    r"(?:\$?[A-Z]+\$?(\d+):\$?[A-Z]+\$?(\d+)|[\w.]*\[[^\[\]@]+\])\)\s*",
    re.IGNORECASE,
)


@lru_cache(maxsize=2**15)
def column_number(letters: str) -> int:
    """Return 0 for the column A, and 26 for AA."""
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters[:20]!r} names no column")
    return sum(26**n * (ord(each) - 64) for n, each in enumerate(reversed(letters.upper()))) - 1


def hyperlink(formula: str, row: int, cells: Mapping[int, str]) -> tuple[str, str]:
    """Return the address and the text of a HYPERLINK formula. What cannot be told is "".

    Each may join quoted texts and cells of the formula's own row.
    """
    if not (match := _HYPERLINK.fullmatch(formula)):
        return "", ""
    address = _joined(match[1], row, cells)
    return address, _joined(match[2], row, cells) if match[2] else address


def _joined(expression: str, row: int, cells: Mapping[int, str]) -> str:
    if not re.fullmatch(_JOINED, expression, re.IGNORECASE):
        return ""
    texts = []
    for quoted, letters, number in _PART.findall(expression):
        if letters and (int(number) != row or column_number(letters) not in cells):
            return ""
        texts.append(cells[column_number(letters)] if letters else quoted.replace('""', '"'))
    return "".join(texts)


def sums_rows_above(formula: str, row: int) -> bool:
    """Whether a formula adds up, counts or averages rows that lie above its own."""
    match = _SUM.fullmatch(formula)
    return match is not None and (not match[1] or max(int(match[1]), int(match[2])) < row)
