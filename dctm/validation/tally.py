"""Counts of the most common values, in bounded memory."""

from collections import Counter
from typing import TypeVar

Value = TypeVar("Value")

_ROOM = 20_000


class ValueCounts(Counter[Value]):
    """A counter that drops its rarest values when it grows too large."""

    is_exact = True
    """Once rare values have been dropped to make room, a count may be too low."""

    def add(self, other: Counter[Value]) -> None:
        self.update(other)
        if len(self) > _ROOM:
            kept = dict(self.most_common(_ROOM // 4))
            self.clear()
            self.update(kept)
            self.is_exact = False
