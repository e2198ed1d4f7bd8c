"""The account of one document: each of its values is read, is structure, or is counted here.

The code that takes a file apart knows all its values, and offers them to a reader through `watch`.
The reader says which it has used. Whatever it passes over is counted, so a value that a reader
forgets shows in the report as not read, and is never lost in silence.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from dctm.core.findings import PRIVATE, NotRead, notices
from dctm.core.wording import clip, count_noun
from dctm.values.privacy import may_be_private

Item = TypeVar("Item")

# A file may give each value a name of its own. The findings must not grow with that.
_MOST_FIELDS = 500


class Leftover(NamedTuple):
    """A value of the input that is not in the result."""

    field: str
    """Its column, field or path. All values under one name make one finding."""
    text: str
    line: int | None = None
    remedy: str = ""
    """What would have it read, if there is more to say than its rule does."""
    rule: str = "unmapped-field"
    """That, or `skipped-markup` for an attribute or an envelope, or `skipped-value`."""


def crosswalk_remedy(selector: str) -> str:
    """Return the remedy for a field that a crosswalk can map, with the line that would."""
    quoted = selector.replace("\\", "\\\\").replace('"', '\\"')
    return f'In a crosswalk, under [fields]: "{quoted}" = "dc:description", or another property.'


class Account:
    """The counts of one document's values that are not read, or are private."""

    def __init__(self, include_private: bool) -> None:
        self.used: set[Hashable] = set()
        """What the reader has read, or knows to be structure, of the item in hand.

        A key is whatever tells the item's values apart: an element, a subfield, a cell's column.
        """
        self.is_kept = False
        """Whether all values of the document have been accounted for."""
        self._include_private = include_private
        self._counts: Counter[tuple[str, str]] = Counter()
        self._examples: dict[tuple[str, str], Leftover] = {}

    def watch(
        self, items: Iterable[Item], leftovers: Callable[[Item, set[Hashable]], Iterable[Leftover]]
    ) -> Iterator[Item]:
        """Yield a document's rows or records, and after each count the values that were not used.

        `leftovers` gives the values of an item whose keys are not among those that it is passed.
        """
        for item in items:
            yield item
            for leftover in leftovers(item, self.used):
                self.count(leftover)
            self.used.clear()
        self.is_kept = True

    def count(self, leftover: Leftover) -> None:
        """Count a value as not read. An empty one is no value."""
        if not leftover.text or leftover.text.isspace():
            return
        key = leftover.rule, leftover.field
        if key not in self._counts and len(self._counts) >= _MOST_FIELDS:
            leftover = leftover._replace(field="other fields", remedy="")
            key = leftover.rule, leftover.field
        self._counts[key] += 1
        if key not in self._examples:
            self._examples[key] = leftover

    def withholds(self, field: str, text: str, line: int | None = None) -> bool:
        """Whether a value that its source marks as private is to be left out. If so, count it."""
        if not self._include_private:
            self.count(Leftover(field, text, line, rule=PRIVATE))
        return not self._include_private

    @property
    def has_withheld(self) -> bool:
        return any(rule == PRIVATE for rule, _ in self._counts)

    def findings(self, source: str | None) -> Iterator[NotRead]:
        """Yield a finding for each field that has been counted, and start again from none."""
        for key, count in self._counts.items():
            field, text, line, remedy, rule = self._examples[key]
            field, is_private = clip(field, 200), rule == PRIVATE
            may_quote = not is_private and (self._include_private or not may_be_private(text))
            fate = "left out as private" if is_private else "not read"
            if rule == "lost-record":
                fate += ", so a record may be missing"
            yield NotRead(
                rule=rule,
                severity=notices()[rule]["severity"],
                message=f"{field}: {count_noun(count, 'value')} {fate}",
                value=clip(" ".join(text.split()), 200) if may_quote else None,
                source=source,
                line=line,
                field=field,
                count=count,
                remedy=remedy or notices()[rule]["remedy"],
            )
        self._counts.clear()
        self._examples.clear()
