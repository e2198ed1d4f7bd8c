"""The forms in which MARC records are saved: ISO 2709, danMARC2's line format, and XML."""

import re
from collections.abc import Iterator
from itertools import chain

from dctm.core import limits
from dctm.core.errors import ReadError
from dctm.readers.crosswalked.marcrecords import MarcRecord, RawField
from dctm.sources import delimited
from dctm.sources.document import Document
from dctm.sources.xmlstream import Element, local_name

_LEADER = re.compile(rb"[\d ]{5}[ -~]{7}\d{5}[ -~]{7}(?:\w{3}\d{9})+\x1e")
_LINE = re.compile(r"(\w{3}) (?:(..) ?)?(\*.*)")
_SUBFIELD = re.compile(r"\*(.)((?:@.|[^*])*)")


def iso_records(document: Document) -> Iterator[MarcRecord]:
    """Yield the records of an ISO 2709 file.

    They are cut at their terminators, since the lengths in them are so often wrong.
    """
    held, number = b"", 0
    for chunk in chain(document.source.chunks(), [b""]):
        document.advance(len(chunk))
        *records, held = (held + chunk).split(b"\x1d")
        for data in records:
            number += 1
            try:
                yield _iso_record(document, data, number)
            except ReadError as error:
                document.refuse(ReadError(f"record {number:,}: {error}"))
        if len(held) > limits.RECORD_BYTES:
            raise limits.too_large(None)
    if held.strip(b"\0\x1a\x19\r\n "):
        raise ReadError(f"record {number + 1:,}: the file is cut off in it; fetch it again")


def _field_start(entry: bytes) -> int:
    """Return where a directory entry says that its field starts."""
    return int(entry[7:])


def _sure_fields(
    document: Document, directory: list[bytes], bodies: list[bytes], number: int
) -> tuple[list[bytes], list[bytes]]:
    """Return the directory entries and bodies of the fields whose tags are still sure.

    Where terminators are missing or stray, those are the fields at both ends. The rest is reported.
    """
    most = min(len(directory), len(bodies))

    def fits(index: int) -> bool:
        return len(bodies[index]) + 1 == int(directory[index][3:7])

    # The first field of a wrong length still starts in the right place.
    start = min(most, next((n for n in range(most) if not fits(n)), most) + 1)
    end = next((n for n in range(most - start) if not fits(-1 - n)), most - start)
    tags = ", ".join(each[:3].decode() for each in directory[start - 1 : len(directory) - end])
    cause = f"record {number:,}: its fields do not match its directory; these are cut or left out"
    document.refuse(ReadError(f"{cause}: {tags}; export it again"))
    sure_entries = directory[:start] + directory[len(directory) - end :]
    return sure_entries, bodies[:start] + bodies[len(bodies) - end :]


def _iso_record(document: Document, data: bytes, number: int) -> MarcRecord:
    data = data.lstrip(b"\0\x1a\r\n\xef\xbb\xbf")
    if not (leader := _LEADER.match(data)):
        raise ReadError("its leader or directory is damaged, so it is left out; export it again")
    head, rest = leader[0], data[leader.end() :]
    directory = sorted((head[n : n + 12] for n in range(24, len(head) - 1, 12)), key=_field_start)
    bodies = rest.removesuffix(b"\x1e").split(b"\x1e")
    if len(bodies) != len(directory):
        directory, bodies = _sure_fields(document, directory, bodies, number)
    tags = [entry[:3].decode() for entry in directory]
    is_danish = any(tag < "010" and b"\x1f" in body for tag, body in zip(tags, bodies, strict=True))
    fields: list[RawField] = []
    for tag, text in zip(tags, _decode_fields(document, head, bodies, is_danish), strict=True):
        first, *parts = text.split("\x1f")
        subfields = [(part[0], part[1:]) for part in parts if part]
        fields.append((tag, first, subfields) if parts else (tag, "", [("", first)]))
    return MarcRecord(head[:24].decode(), fields, None, is_escaped=True)


def _decode_fields(
    document: Document, head: bytes, bodies: list[bytes], is_danish: bool
) -> list[str]:
    """Return the text of each field, in the encoding that the user names or the bytes show."""
    data = b"\x1e".join(bodies)
    if encoding := document.options.encoding:
        try:
            return data.decode(encoding).split("\x1e")
        except UnicodeError as error:
            raise ReadError(f"it is not {encoding}; name its encoding with --encoding") from error
    if head[9:10] == b"a" or b"\x1b" not in data:
        try:  # many files are UTF-8 without saying so, and no other encoding is so by chance
            return data.decode().split("\x1e")
        except UnicodeError:
            pass
    if is_danish:
        return data.decode("latin-1").split("\x1e")
    from pymarc.marc8 import marc8_to_unicode
    from pymarc.marc8_mapping import CODESETS

    known = bytes([*range(128), *CODESETS[0x45]])
    # In MARC-8 an accent stands before a letter. In Latin-1, those bytes are letters themselves.
    if b"\x1b" not in data and (
        data.translate(None, known) or re.search(rb"[\xe0-\xfe](?![A-Za-z\xa1-\xfe])", data)
    ):
        message = "a record is neither UTF-8 nor MARC-8, and was read as Windows-1252"
        document.tally("repaired-encoding", message)
        return data.decode("cp1252", "replace").split("\x1e")
    try:
        return [
            "\x1f".join(marc8_to_unicode(part, True) for part in body.split(b"\x1f"))
            for body in bodies
        ]
    except UnicodeError as error:
        raise ReadError("it is not valid MARC-8; name its encoding with --encoding") from error


def line_records(document: Document) -> Iterator[MarcRecord]:
    """Yield the records of danMARC2's line format.

    A line that starts with four spaces goes on with the last, and `$` ends a record.
    """
    lines: list[tuple[int, str]] = []
    size = 0
    for number, line in enumerate(chain(delimited.lines(document.text("cp1252")), ["$"]), 1):
        line = line.rstrip("\n\x1a")
        starts_another = line.startswith("001 ") and any(text[:4] == "001 " for _, text in lines)
        if line.strip() == "$" or starts_another:
            if lines:
                yield _line_record(document, lines)
            lines, size = [], 0
        if (size := size + len(line)) > limits.RECORD_BYTES:
            raise limits.too_large(number)
        if line.startswith("    ") and lines:
            start, text = lines[-1]
            lines[-1] = start, text + line[4:]
        elif line.strip() not in ("", "$"):
            lines.append((number, line))


def _line_record(document: Document, lines: list[tuple[int, str]]) -> MarcRecord:
    fields: list[RawField] = []
    for number, text in lines:
        if match := _LINE.fullmatch(text):
            fields.append((match[1], match[2] or "00", _SUBFIELD.findall(match[3])))
        else:
            cause = f"{text[:30]!r} is no field such as 245 00 *aTitle, and is left out"
            document.refuse(ReadError(cause, number))
    first_line, _ = lines[0]
    return MarcRecord("", fields, first_line, is_escaped=True)


def is_xml_record(element: Element) -> bool:
    names = ("leader", "controlfield", "datafield")
    return local_name(element) == "record" and any(local_name(e) in names for e in element[:2])


def xml_record(element: Element, offset: int) -> MarcRecord:
    """Return the record in an element of MARCXML or marcXchange."""
    leader, fields = "", list[RawField]()
    for child in element:
        name, tag = local_name(child), child.get("tag", "")
        if name == "leader":
            leader = child.text or ""
        elif name == "controlfield":
            # A tool that wraps long lines puts its indentation in place of one space.
            fields.append((tag, "", [("", re.sub(r"\n\s*", " ", child.text or ""))]))
        else:
            parts = [(each.get("code", ""), " ".join((each.text or "").split())) for each in child]
            fields.append((tag, child.get("ind1", " ") + child.get("ind2", " "), parts))
    return MarcRecord(leader, fields, (element.sourceline or 0) + offset)
