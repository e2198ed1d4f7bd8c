"""The tokens of CTM and LTM, with one or two of look-ahead."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dctm.core import limits
from dctm.topicmaps.model import InvalidMapError

END = "the end of the file"


class Token(NamedTuple):
    """A word, a literal or a mark, with the line that it stands on."""

    kind: str
    """The name of the pattern's group or, for the group `mark`, the text itself."""
    text: str
    line: int
    notes: tuple[str, ...] = ()
    """The comments of the kind `note` that stand just before it."""


def _scan(text: str, pattern: re.Pattern[str]) -> Iterator[Token]:
    position, counted, line = 0, 0, 1
    notes: tuple[str, ...] = ()
    while position < len(text):
        match = pattern.match(text, position)
        if match and match.lastgroup == "skip":
            position = match.end()
            continue
        line, counted = line + text.count("\n", counted, position), position
        if not match or not (kind := match.lastgroup):
            start = text[position : position + 20].split("\n")[0]
            is_unclosed = start.startswith(('"', "[[", "/*", "<"))
            cause = "is not closed" if is_unclosed else "makes no sense"
            raise InvalidMapError(f"{start!r} {cause}", line)
        position = match.end()
        if position - counted > limits.RECORD_BYTES:
            raise InvalidMapError(str(limits.too_large(line)), line)
        if kind == "nested":
            position = _skip_nested(text, position, line)
        elif kind == "note":
            notes += (match[kind],)
        else:
            yield Token(match[0] if kind == "mark" else kind, match[kind], line, notes)
            notes = ()
    while True:
        yield Token(END, "", line, notes)


_NESTING = re.compile(r"#\(|\)#")


def _skip_nested(text: str, position: int, line: int) -> int:
    """Return the position after a CTM comment, which may have others inside it."""
    depth = 1
    for match in _NESTING.finditer(text, position):
        depth += 1 if match[0] == "#(" else -1
        if not depth:
            return match.end()
    raise InvalidMapError("a comment is not closed", line)


class Tokens:
    """A text's tokens, which a parser takes one at a time. `next` is the first not yet taken."""

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self._rest = _scan(text, pattern)
        self.next = next(self._rest)
        self._after: Token | None = None
        self.taken = 0

    @property
    def after_next(self) -> Token:
        self._after = self._after or next(self._rest)
        return self._after

    def take(self) -> Token:
        self.taken += 1
        token, self.next, self._after = self.next, self._after or next(self._rest), None
        return token

    def at_directive(self, name: str) -> bool:
        """Whether the next token is the directive with this name."""
        return self.next.kind == "directive" and self.next.text == name

    def accept(self, kind: str) -> bool:
        """Take the next token if it is of this kind, and return whether it was."""
        return self.next.kind == kind and bool(self.take())

    def expect(self, kind: str, wanted: str = "") -> str:
        """Take a token of this kind and return its text, or say that `wanted` is missing."""
        if self.next.kind != kind:
            raise self.unexpected(wanted or repr(kind))
        return self.take().text

    def unexpected(self, wanted: str) -> InvalidMapError:
        """Return the error for a next token that is not what is `wanted`."""
        found = END if self.next.kind == END else repr(self.next.text[:40])
        return self.error(f"expected {wanted}, but found {found}")

    def error(self, cause: str) -> InvalidMapError:
        """Return an error at the next token's line."""
        return InvalidMapError(cause, self.next.line)
