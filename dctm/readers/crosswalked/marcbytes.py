"""Tells the encoding of the records in an ISO 2709 file, and decodes them."""

import io
import re
from contextlib import redirect_stderr

from dctm.core.errors import ReadError
from dctm.sources.document import Document

# In MARC-8 an accent stands before a letter. In Latin-1, those bytes are letters themselves.
_LONE_ACCENT = re.compile(rb"[\xe0-\xfe](?![A-Za-z\xa1-\xfe]|&#x)")
# What is usual in MARC-8 and next to unknown in Latin-1: one of the commonest accents on a vowel, a
# cedilla on c, an accent on a word's capital, a ligature, or a special letter in a word.
_SURE_MARC8 = re.compile(
    rb"[\xe1\xe2\xe5\xe8\xea][aeiouAEIOU]|\xf0[cC]|[\xe0-\xfe][A-Z][a-z]|\xeb.\xec"
    rb"|[\xa1-\xa8\xb1-\xb8][a-z]"
)


class Decoder:
    """A decoder of one file's records. What some records show settles those that are in doubt."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._has_marc8 = self._has_windows = False
        self._doubtful = 0
        """How many records were read as MARC-8, but could as well be Latin-1."""

    def fields(self, leader: bytes, bodies: list[bytes], is_danish: bool) -> list[str]:
        """Return the text of each field, in the encoding that the user names or the bytes show."""
        data, says_utf8 = b"\x1e".join(bodies), leader[9:10] == b"a"
        if encoding := self._document.options.encoding:
            try:
                return [body.decode(encoding) for body in bodies]
            except UnicodeError as error:
                cause = f"it is not {encoding}; name its encoding with --encoding"
                raise ReadError(cause) from error
        has_escapes = bool(re.search(rb"\x1b[$(),\-bgps]", data))
        text = data.decode("utf-8", "replace")
        strays = text.count("\ufffd") - data.count("\ufffd".encode())
        # Many files are UTF-8 without saying so, and no other encoding is so by chance.
        if not strays and not (has_escapes and data.isascii()):
            return text.split("\x1e")
        if len(re.findall("[^\0-\x7f\ufffd]", text)) > (strays if says_utf8 else 2 * strays):
            self._repaired("a record in UTF-8 has broken bytes, which were read as U+FFFD")
            return text.split("\x1e")
        if is_danish and not has_escapes:
            return data.decode("latin-1").split("\x1e")
        if not (has_escapes or self._is_marc8(data)):
            self._has_windows = True
            self._repaired("a record is neither UTF-8 nor MARC-8, and was read as Windows-1252")
            return data.decode("cp1252", "replace").split("\x1e")
        if says_utf8:
            self._repaired("a record says that it is UTF-8, but was read as MARC-8")
        return self._from_marc8(bodies)

    def _repaired(self, message: str) -> None:
        self._document.tally("repaired-encoding", message)

    def _is_marc8(self, data: bytes) -> bool:
        from pymarc.marc8_mapping import CODESETS

        if data.translate(None, bytes([*range(128), *CODESETS[0x45]])) or _LONE_ACCENT.search(data):
            return False
        if _SURE_MARC8.search(data):
            self._has_marc8 = True
        elif self._has_windows and not self._has_marc8:
            return False
        else:
            self._doubtful += 1
        return True

    def _from_marc8(self, bodies: list[bytes]) -> list[str]:
        from pymarc.marc8 import marc8_to_unicode

        # pymarc puts a space for a character that it does not know, and only prints that it did.
        with redirect_stderr(io.StringIO()) as complaints:
            try:
                texts = ["\x1f".join(map(marc8_to_unicode, e.split(b"\x1f"))) for e in bodies]
            except UnicodeError as error:
                cause = "it is not valid MARC-8; name its encoding with --encoding"
                raise ReadError(cause) from error
        if any(" 0x20 " not in line for line in complaints.getvalue().splitlines()):
            self._repaired("a record has characters that MARC-8 lacks, which were read as spaces")
        return texts

    def report_doubt(self) -> None:
        """Say so if records were read as MARC-8, though nothing in the file bears that out."""
        if self._doubtful and not self._has_marc8:
            message = (
                "its accents were read as MARC-8, but could be letters of Latin-1; if they look "
                "wrong, give --encoding cp1252"
            )
            self._document.report("weak-guess", message)
