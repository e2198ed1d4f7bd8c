"""From a file's bytes to its text: which encoding it has, and what to do with stray bytes."""

import codecs
import re
from collections.abc import Callable, Iterator
from itertools import chain

from dctm.core.errors import ReadError
from dctm.sources.files import CHUNK_BYTES, Source

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# As XML, CTM and LTM declare it.
_DECLARED = re.compile(
    rb"""(?:\s*<\?xml[^>]*?encoding\s*=|(?:\s|#[^\n]*\n)*+%encoding|\s*@(?="))\s*["']([^"']+)""",
    re.IGNORECASE,
)
_DECLARED_IN_HTML = re.compile(
    rb"""(?=\s*<).{0,4000}?<meta\s[^>]*charset\s*=\s*["']?([\w-]+)""", re.IGNORECASE | re.DOTALL
)
# One letter of another script at the end of a Latin word is chance: Latin-2's "éšť" is one.
_ACCENTED = re.compile("[\x80-\u036f\u1e00-\u20ff]|(?<![A-Za-z])[^\x00-\x7f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}


def codec_name(name: str) -> str | None:
    """Return Python's name for a text encoding, or None if it knows no such encoding."""
    try:
        "".encode(name)  # refuses codecs that are not text encodings
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        return None


def _first_stray_byte(text: str) -> int | None:
    """Return the position of the first byte that was not UTF-8, or None.

    Trying to encode is several times as fast as a search.
    """
    try:
        if not text.isascii():
            text.encode()
    except UnicodeEncodeError as error:
        return error.start
    return None


def _as_windows(text: str) -> str:
    """Return the text with the bytes that were not UTF-8 read as Windows-1252.

    A few stray bytes in UTF-8 are read one by one. If most are stray, it is not UTF-8 at all.
    """
    strays = len(_STRAY_BYTE.findall(text))
    if 2 * strays >= len(text) - len(text.encode("ascii", "ignore")):
        text = text.encode("utf-8", "surrogateescape").decode("ascii", "surrogateescape")
    return text.translate(_WINDOWS)


class Decoder:
    """The decoder of one file.

    `named` is the encoding that the user gave. `report` takes what was assumed, with its line.
    """

    def __init__(
        self, source: Source, named: str | None, report: Callable[[str, int], None]
    ) -> None:
        self._source, self._named, self._report = source, named, report

    def head(self) -> str:
        """Return enough of the text's start to tell the format by."""
        start = next(self._chunks(), b"")
        return start.decode(self._evident_encoding(start) or "utf-8", "replace").lstrip("\ufeff")

    def check_declared_encoding(self, name: str) -> None:
        """Refuse a declared encoding that contradicts UTF-8's byte-order mark.

        Only some syntaxes ask for this.
        """
        start = next(self._chunks(), b"")
        # A file that an editor saved as UTF-16 still says what it said before.
        if start.startswith(codecs.BOM_UTF8) and codec_name(name) != "utf-8":
            raise ReadError(f"it declares {name}, but has the byte-order mark of UTF-8", 1)

    def text(self, default: str, advance: Callable[[int], None]) -> Iterator[str]:
        """Yield the decoded content, in pieces of any length, and tell `advance` their sizes."""
        chunks = self._chunks()
        start = next(chunks, b"")
        encoding = self._encoding(start, default)
        lenient = encoding == "cp1252" or (encoding == "utf-8" and not self._named)
        decoder = codecs.getincrementaldecoder(encoding)("surrogateescape" if lenient else "strict")
        line, warned = 1, encoding != "utf-8"
        for index, chunk in enumerate(chain([start], chunks, [b""])):
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeDecodeError as error:
                decoder.errors = "ignore"
                readable = max(0, len(chunk) - len(error.object) + error.start)
                text = decoder.decode(chunk[:readable])
                yield text.lstrip("\ufeff")
                cause = f"it is cut off, or is not {encoding}; name its encoding with --encoding"
                raise ReadError(cause, line + text.count("\n")) from error
            if lenient and (stray := _first_stray_byte(text)) is not None:
                if not warned:
                    message = "some bytes are not UTF-8, and were read as Windows-1252"
                    self._report(message, line + text.count("\n", 0, stray))
                    warned = True
                text = _as_windows(text)
            line += text.count("\n")
            advance(len(chunk))
            yield text if index else text.lstrip("\ufeff")

    def _chunks(self) -> Iterator[bytes]:
        """Yield the bytes in large pieces.

        Archives give small ones, and the first must be large enough to tell a format by.
        """
        pending = b""
        try:
            for chunk in self._source.chunks():
                pending += chunk
                if len(pending) >= CHUNK_BYTES:
                    yield pending
                    pending = b""
        except ReadError:
            if pending:
                yield pending
            raise
        if pending:
            yield pending

    def _evident_encoding(self, start: bytes) -> str | None:
        """Return the encoding that a byte-order mark, the user or zero bytes give, or None."""
        for mark, encoding in _BYTE_ORDER_MARKS:
            if start.startswith(mark):
                return encoding
        if self._named:
            return codec_name(self._named)
        # Every syntax starts with ASCII, so zero bytes betray UTF-16 that has no mark.
        if re.match(rb"(?:[\t-~]\x00){4}", start):
            return "utf-16-le"
        return "utf-16-be" if re.match(rb"(?:\x00[\t-~]){4}", start) else None

    def _encoding(self, start: bytes, default: str) -> str:
        """Return the encoding to read by: an evident one, else a declared one, else a guess."""
        if evident := self._evident_encoding(start):
            return evident
        if not (match := _DECLARED.match(start) or _DECLARED_IN_HTML.match(start)):
            return "utf-8" if default == "utf-8" or self._is_accented_utf8() else "cp1252"
        name = match[1].decode("latin-1")
        if not (declared := codec_name(name)):
            raise ReadError(f"it declares the unknown encoding {name}; name one with --encoding", 1)
        if declared in ("utf-8", "ascii"):
            return "utf-8"
        if declared.startswith(("utf-16", "utf-32")) or self._is_accented_utf8():
            self._report(f"it declares {name}, but was read as UTF-8", 1)
            return "utf-8"
        # What calls itself Latin-1 nearly always has Windows' quotation marks in it.
        return "cp1252" if declared == "iso8859-1" else declared

    def _is_accented_utf8(self) -> bool:
        """Return whether the file is valid UTF-8 with more than ASCII in it.

        Text in another encoding is next to never valid UTF-8 by chance.
        """
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            return max(bool(_ACCENTED.search(decoder.decode(c))) for c in self._chunks())
        except (ValueError, ReadError):
            return False
