"""A MARC record, and the selectors that reach into it: `245`, `245$ab`, `008/35-37`, `ind2`."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache

from dctm.crosswalks.items import Item, SelectorError, TextItem

RawField = tuple[str, str, list[tuple[str, str]]]
"""A field as a file has it: its tag, its indicators, and the code and text of each subfield."""

_PATH = re.compile(r"(?:/?(\w{3})(?:/(\d+)(?:-(\d+))?)?)?(?:\$(\S+))?|ind([12])")
_NON_FILING = dict.fromkeys(map(ord, "\x88\x89\x98\x9c"))
_ESCAPE = re.compile("@@?([0-9A-Fa-f]{4})|@([@*¤åÅ])|[¤\\\\]")


@lru_cache(maxsize=2048)
def _parse_path(path: str) -> tuple[str, slice | None, str, int]:
    """Return a path's tag, character positions, subfield codes and indicator number."""
    if not (path and (match := _PATH.fullmatch(path))):
        raise SelectorError(f"{path!r} is no MARC selector such as 245$a, $a, 008/35-37 or ind2")
    tag, start, end, codes, indicator = match.groups()
    span = slice(int(start), int(end or start) + 1) if start else None
    return tag or "", span, codes or "", int(indicator or 0)


class Subfield(Item):
    """A subfield of a MARC field: a code and its text."""

    __slots__ = ("_text", "code", "field", "is_used")
    field: "MarcField"

    def __init__(self, code: str, text: str) -> None:
        self.code, self._text, self.is_used = code, text, False

    def at(self, path: str) -> Sequence[Item]:
        return [self] if path == "." else self.field.at(path)

    def text(self) -> str:
        return self._text.strip()

    def mark_used(self) -> None:
        self.is_used = True

    def characters(self, span: slice) -> TextItem:
        """Return the characters at these positions, as in `008/35-37`."""
        self.mark_used()  # the other positions are codes that no one would miss one by one
        return TextItem(self._text[span].strip(" |#^"))


class MarcField(Item):
    """A field of a MARC record. A control field has one subfield, without a code."""

    __slots__ = ("_record", "indicators", "subfields", "tag")

    def __init__(self, record: "MarcRecord", tag: str, indicators: str, parts: list[Subfield]):
        self._record, self.tag, self.indicators, self.subfields = record, tag, indicators, parts
        for each in parts:
            each.field = self

    def at(self, path: str) -> Sequence[Item]:
        if path == ".":
            return [self]
        tag, _, codes, indicator = _parse_path(path)
        if tag:
            return self._record.at(path)
        if indicator:
            return [TextItem(self.indicators[indicator - 1 : indicator].strip() or "#")]
        return [each for each in self.subfields if each.code and each.code in codes]

    def text(self) -> str:
        return " ".join([each.text() for each in self.subfields if not each.code.isdigit()])

    def mark_used(self) -> None:
        for each in self.subfields:
            each.mark_used()


class MarcRecord(Item):
    """A MARC 21 or danMARC2 record. `is_escaped` says that its text has danMARC2's `@` escapes."""

    __slots__ = ("_fields", "_line", "is_danish", "leader")

    def __init__(
        self, leader: str, fields: Sequence[RawField], line: int | None, is_escaped: bool = False
    ) -> None:
        self.leader, self._line = leader, line
        # In danMARC2, even the first fields have subfields.
        self.is_danish = any(
            code for tag, _, parts in fields if tag < "010" for code, _ in parts[:1]
        )
        self._fields = {"LDR": [MarcField(self, "LDR", "", [Subfield("", leader)])]}
        self._fields["LDR"][0].mark_used()
        for tag, indicators, parts in fields:
            subfields = [Subfield(code, self._clean(text, is_escaped)) for code, text in parts]
            self._fields.setdefault(tag, []).append(MarcField(self, tag, indicators, subfields))

    def _clean(self, text: str, is_escaped: bool) -> str:
        if self.is_danish:
            text = unescape(text) if is_escaped else re.sub(r"[¤\\]", "", text)
        if text.isascii():
            return text
        return unicodedata.normalize("NFC", text.translate(_NON_FILING))

    def at(self, path: str) -> Sequence[Item]:
        if path == ".":
            return [self]
        tag, span, codes, _ = _parse_path(path)
        if not (fields := self._fields.get(tag)):
            return ()
        if span:
            return [each.characters(span) for field in fields for each in field.subfields[:1]]
        if codes:
            return [sub for f in fields for sub in f.subfields if sub.code and sub.code in codes]
        return fields

    def text(self) -> str:
        return self.leader

    def line(self) -> int | None:
        return self._line

    def unused(self) -> Iterator[str]:
        """Yield the name of each unused subfield, or just the tag of a field with none used."""
        for tag, fields in self._fields.items():
            for field in fields:
                rest = [each for each in field.subfields if not each.is_used and each.text()]
                if rest and not any(each.is_used for each in field.subfields):
                    yield tag
                else:
                    yield from (f"{tag}${each.code}" for each in rest)


def unescape(text: str) -> str:
    """Return danMARC2's text as plain Unicode.

    Its character set is Latin-1, with `@` and a code point for the rest. `¤` marks where sorting
    starts, and a backslash parts two forms of a word.
    """

    def character(match: re.Match[str]) -> str:
        if match[1]:
            point = int(match[1], 16)
            return "\ufffd" if 0xD800 <= point < 0xE000 else chr(point)
        return {"å": "aa", "Å": "Aa"}.get(match[2], match[2] or "")

    plain = _ESCAPE.sub(character, text)
    if "@03" in text:  # an accent stands before its letter, as in MARC-8
        plain = re.sub("([\u0300-\u036f]+)(.)", r"\2\1", plain)
    return plain
