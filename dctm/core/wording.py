"""Numbers and users' text, as they stand in a message."""

import re
from collections.abc import Mapping


def count_noun(number: int, noun: str) -> str:
    """Return `1 record` or `3 records`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def printable(text: str) -> str:
    """Escape control characters, so that users' text cannot steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def clip(text: str, length: int) -> str:
    """Shorten a text to a length, with an ellipsis."""
    return text if len(text) <= length else text[: length - 3] + "..."


def counted(counts: Mapping[str, int]) -> str:
    """Return `a (2), b (1)`, the most frequent first."""
    ranked = sorted(counts.items(), key=lambda each: (-each[1], each[0]))
    return ", ".join(f"{name} ({count:,})" for name, count in ranked)
