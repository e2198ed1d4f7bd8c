"""A source as a reader sees it: text, options, and a place to report to."""

import codecs
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain, count
from urllib.parse import quote

from dctm.core.errors import DctmError, ReadError
from dctm.core.findings import Notify, notice
from dctm.core.syntaxes import INPUT_MODELS, INPUT_SYNTAXES, REPEATS, check_choice
from dctm.crosswalks.crosswalk import Crosswalk
from dctm.crosswalks.fields import Field, is_provenance
from dctm.rdf import iris
from dctm.sources.account import Account, Leftover, crosswalk_remedy
from dctm.sources.files import CHUNK_BYTES, Source
from dctm.sources.links import Links
from dctm.values.privacy import may_be_private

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


@dataclass(frozen=True)
class ReadOptions:
    """What the user said about how to read the input. None leaves it to dctm."""

    syntax: str | None = None
    base: str | None = None
    source: str | None = None
    encoding: str | None = None
    split: str | None = None
    crosswalk: Crosswalk = field(default_factory=Crosswalk)
    context: object = None
    """A JSON-LD context, to stand for any that is remote."""
    include_private: bool = False
    header_row: int | None = None
    """The number of the row that is a table's header, from 1."""
    from_model: str | None = None
    """Whether RDF is Dublin Core (`dc`) or CIDOC CRM (`crm`)."""
    repeats: str | None = None
    """Whether OAI-PMH records with one identifier are `versions` of one, or several `records`."""

    def as_json(self) -> dict[str, object]:
        """Return the options as JSON data, with the crosswalk by its name."""
        return vars(self) | {"crosswalk": self.crosswalk.name or None}

    def __post_init__(self) -> None:
        iris.check_option("base", self.base)
        check_choice("syntax", self.syntax, INPUT_SYNTAXES)
        check_choice("model to read", self.from_model, INPUT_MODELS)
        check_choice("kind of repeats", self.repeats, REPEATS)
        if self.header_row is not None and self.header_row < 1:
            raise DctmError(f"the header's row must be 1 or more, not {self.header_row}")
        if self.encoding and not _codec(self.encoding):
            raise DctmError(f"unknown encoding {self.encoding!r}; try utf-8, cp1252 or utf-16")


def _codec(name: str) -> str | None:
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


class Document:
    """One file that is being read: it decodes the text, names nodes, and takes findings.

    `number` keeps its blank nodes apart from those of the run's other files.
    """

    def __init__(
        self,
        source: Source,
        number: int,
        options: ReadOptions,
        notify: Notify,
        advance: Callable[[int], None] = lambda size: None,
        links: Links | None = None,
    ) -> None:
        self.source = source
        self.options = options
        self.name = source.name
        # Not the file's real address, or the output would depend on the folder that it lies in.
        self.base = options.base or "file:///" + quote(str(source.path))
        self.url = self.base
        """The document's own address, under which a topic map's ids lie."""
        if options.base and options.base.endswith("/"):
            self.url += quote(str(source.path))
        self._notify = notify
        self.advance = advance
        """Tells the progress bar that so many more bytes are read."""
        self.links = links or Links()
        self.account = Account(options.include_private or source.is_built)
        self._blank_nodes = (f"_:f{number}b{index}" for index in count(1))
        self._repeats: dict[int, int] = {}
        self._fields: dict[str, list[Field] | None] = {}
        self._tally: Counter[tuple[str, str]] = Counter()
        self._first_places: dict[tuple[str, str], tuple[int | None, str | None]] = {}

    def included(self, source: Source, url: str) -> "Document":
        """Return the document for a file that this one includes."""
        other = Document(source, 0, self.options, self._notify)
        other.url = url
        return other

    def sibling(self, source: Source) -> "Document":
        """Return the document for another table of the same database."""
        other = Document(source, 0, self.options, self._notify, self.advance, self.links)
        other._blank_nodes = self._blank_nodes
        return other

    def blank_node(self) -> str:
        """Return a new blank node. Labels follow the order of the file."""
        return next(self._blank_nodes)

    @property
    def source_name(self) -> str:
        """The name under which IRIs are minted: the repository, or the path less its suffix."""
        path = self.source.path
        return self.source.repository or str(path.with_name(path.stem))

    def mint(self, name: str, source: str | None = None) -> str:
        """Return the IRI, as a term, of the record with this id or this content."""
        source = self.options.source or source or self.source_name
        return f"<{iris.mint('record', f'{source} {name}', self.options.base)}>"

    def mint_once(self, name: str) -> str:
        """Mint an IRI that no earlier call gave, as records that are alike are still two."""
        repeats = self._repeats[hash(name)] = self._repeats.get(hash(name), -1) + 1
        return self.mint(f"{name}\n{repeats + 1}" if repeats else name)

    def fields(self, name: str, text: str, line: int | None) -> list[Field]:
        """Return the Dublin Core fields that a value under this name goes to.

        The value is counted as not read if there are none, and tallied if one was assumed.
        """
        if name not in self._fields:
            self._fields[name] = self.options.crosswalk.find(name)
        if (fields := self._fields[name]) is None:
            self.account.count(Leftover(name, text, line, crosswalk_remedy(name)))
            return []
        # DSpace's notes are taken out later by their property, which a crosswalk can change.
        is_moved = fields and self.options.crosswalk.fields and is_provenance(name)
        if is_moved and not is_provenance("", *fields) and may_be_private(text):
            return [] if self.account.withholds(name, text, line) else fields
        for each in fields:
            if each.note:
                self.tally("assumed-field", f"the field {name} {each.note}", line)
        return fields

    def report(self, rule: str, message: str, line: int | None = None, **about: str | None) -> None:
        """Report a finding in this file. `about` may give its record, property and value."""
        self._notify(notice(rule, message, source=self.name, line=line, **about))

    def refuse(self, error: ReadError) -> None:
        """Report that part of the file cannot be read, and is left out."""
        self.report("unreadable", str(error), error.line)

    def tally(
        self, rule: str, message: str, line: int | None = None, value: str | None = None
    ) -> None:
        """Count what may happen in every record, to report it once for the whole file."""
        self._tally[rule, message] += 1
        self._first_places.setdefault((rule, message), (line, value))

    def report_tally(self) -> None:
        """Report what `tally` and the account have counted, each where it first happened."""
        for finding in self.account.findings(self.name):
            self._notify(finding)
        for (rule, message), times in self._tally.items():
            often = f" ({times:,} times)" if times > 1 else ""
            line, value = self._first_places[rule, message]
            self.report(rule, message + often, line, value=value)

    def head(self) -> str:
        """Return enough of the text's start to tell the format by."""
        start = next(self._chunks(), b"")
        return start.decode(self._evident_encoding(start) or "utf-8", "replace").lstrip("\ufeff")

    def whole_text(self, default: str = "utf-8") -> str:
        return "".join(self.text(default))

    def check_declared_encoding(self, name: str) -> None:
        """Refuse a declared encoding that contradicts UTF-8's byte-order mark.

        Only some syntaxes ask for this.
        """
        start = next(self._chunks(), b"")
        # A file that an editor saved as UTF-16 still says what it said before.
        if start.startswith(codecs.BOM_UTF8) and _codec(name) != "utf-8":
            raise ReadError(f"it declares {name}, but has the byte-order mark of UTF-8", 1)

    def text(self, default: str = "utf-8") -> Iterator[str]:
        """Yield the decoded content, in pieces of any length."""
        chunks = self._chunks()
        start = next(chunks, b"")
        encoding = self._encoding(start, default)
        lenient = encoding == "cp1252" or (encoding == "utf-8" and not self.options.encoding)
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
                    self.report("repaired-encoding", message, line + text.count("\n", 0, stray))
                    warned = True
                text = _as_windows(text)
            line += text.count("\n")
            self.advance(len(chunk))
            yield text if index else text.lstrip("\ufeff")

    def _chunks(self) -> Iterator[bytes]:
        """Yield the bytes in large pieces.

        Archives give small ones, and the first must be large enough to tell a format by.
        """
        pending = b""
        try:
            for chunk in self.source.chunks():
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
        if self.options.encoding:
            return _codec(self.options.encoding)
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
        if not (declared := _codec(name)):
            raise ReadError(f"it declares the unknown encoding {name}; name one with --encoding", 1)
        if declared in ("utf-8", "ascii"):
            return "utf-8"
        if declared.startswith(("utf-16", "utf-32")) or self._is_accented_utf8():
            self.report("repaired-encoding", f"it declares {name}, but was read as UTF-8", 1)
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
