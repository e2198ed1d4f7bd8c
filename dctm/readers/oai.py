"""OAI-PMH records with simple or qualified Dublin Core, under any root element."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime

from dctm import iris, limits
from dctm.errors import ReadError
from dctm.namespaces import RDF
from dctm.readers.dcxml import RecordBuilder, has_dublin_core
from dctm.readers.document import Document
from dctm.readers.repairs import mend_iri
from dctm.readers.xmlstream import XML_LANG, Element, Parser, check_depth, clean_text, local_name
from dctm.records import Fragment, Version
from dctm.terms import plain
from dctm.xmltext import attribute

RECORD_START = re.compile(r"<(?:[\w.-]+:)?record(?:\s[^<>]*)?>(?=\s*<(?:[\w.-]+:)?header[\s>/])")
_TAGS = ("{*}record", "{*}error", "{*}request", "{*}ListRecords", "{*}GetRecord")
_OAI_NAMESPACES = ("", "{http://www.openarchives.org/OAI/2.0/")
_UNNAMED = "<>"


def read(document: Document) -> Iterator[tuple[Fragment, Version | None]]:
    return _Reader(document).read()


def _pieces(document: Document) -> Iterator[tuple[str, bool]]:
    """The text cut before each record, and whether a piece starts one."""
    held = ""
    try:
        for text in clean_text(document):
            text, start = held + text, 0
            for match in RECORD_START.finditer(text, 1):
                yield text[start : match.start()], bool(RECORD_START.match(text, start))
                start = match.start()
            # The last tag may turn out to start a record, once the next one is known.
            cut = max(start, text.rfind("<"))
            if cut > start and RECORD_START.match(text, start) and text.count("<", start) == 2:
                cut = start
            if cut > start:
                yield text[start:cut], bool(RECORD_START.match(text, start))
            held = text[cut:]
    except ReadError:
        yield held, False
        raise
    yield held, False


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._parser = Parser("end", _TAGS)
        self._opening = ""
        """Text that puts a new parser where records start, so that reading can go on."""
        self._parent: Element | None = None
        self._repository = ""
        self._understood = False
        self._other_formats: Counter[str] = Counter()

    def read(self) -> Iterator[tuple[Fragment, Version | None]]:
        try:
            yield from self._records()
        finally:
            for name, count in self._other_formats.items():
                records = "its record is" if count == 1 else f"{count:,} records are"
                cause = f"{records} in {name}, which dctm cannot read; harvest oai_dc instead"
                self._document.refuse(ReadError(cause))
        if not self._understood:
            raise ReadError("it has no OAI-PMH records; save a ListRecords or GetRecord response")

    def _records(self) -> Iterator[tuple[Fragment, Version | None]]:
        line = record_line = 1
        size, broken, in_prologue = 0, False, True
        for piece, starts_record in _pieces(self._document):
            if starts_record:
                size, record_line, in_prologue = 0, line, False
                if broken:
                    self._parser = Parser("end", _TAGS, line - 1 - self._opening.count("\n"))
                    self._parser.feed(self._opening)
                    broken = False
            line += piece.count("\n")
            if broken:
                continue
            size += len(piece) if piece.isascii() else len(piece.encode())
            try:
                if size > limits.RECORD_BYTES:
                    raise limits.too_large(record_line)
                if in_prologue:
                    self._opening += piece
                self._parser.feed(piece)
            except ReadError as error:
                if in_prologue:
                    raise
                self._document.refuse(error)
                self._understood = broken = True
            for element in self._parser.elements():
                yield from self._handle(element)
        if not broken:
            self._parser.close()
            for element in self._parser.elements():
                yield from self._handle(element)

    def _handle(self, element: Element) -> Iterator[tuple[Fragment, Version | None]]:
        if next(element.iterancestors("{*}metadata", "{*}about"), None) is not None and (
            element.find("{*}header") is None
        ):
            return  # a namesake inside a record's metadata
        name, line = local_name(element), self._parser.line(element)
        if name == "record":
            self._understood = True
            try:
                check_depth(element, line)
                yield from self._record(element)
            except ReadError as error:
                self._document.refuse(error)
            self._forget(element)
        elif str(element.tag).rpartition("}")[0] in _OAI_NAMESPACES:
            text = " ".join((element.text or "").split())
            if name == "request":
                self._repository = text.partition("?")[0]
                return
            self._understood = True
            if name == "error":
                said = ": ".join(filter(None, (element.get("code"), text.rstrip("."))))
                cause = f"it is an OAI-PMH error response ({said}); repeat or change the request"
                self._document.refuse(ReadError(cause, line))

    def _forget(self, record: Element) -> None:
        record.clear()
        if (parent := record.getparent()) is None:
            return
        del parent[: parent.index(record)]
        if parent is not self._parent:
            self._parent = parent
            doctype = re.search(r"<!DOCTYPE[^\[>]*\[.*?\]\s*>", self._opening, re.DOTALL)
            ancestors = reversed(list(record.iterancestors()))
            self._opening = (doctype[0] if doctype else "") + "".join(map(_start_tag, ancestors))

    def _record(self, record: Element) -> Iterator[tuple[Fragment, Version | None]]:
        document, line = self._document, self._parser.line(record)
        parts = {local_name(part): part for part in record}
        header = parts.get("header")
        fields = {local_name(f): (f.text or "").strip() for f in (() if header is None else header)}
        identifier = fields.get("identifier", "")
        deleted = header is not None and header.get("status", "").strip().lower() == "deleted"
        subject, key = self._identify(identifier, line) if identifier else (_UNNAMED, "")
        version = Version(key, _instant(fields.get("datestamp", "")), deleted) if key else None
        if deleted:
            yield (
                Fragment(subject, [], document.name, line),
                version or Version(str(line), "", True),
            )
            return
        if "about" in parts and len(parts["about"]):
            document.tally("skipped-markup", "the <about> container of a record is not read", line)
        builder = RecordBuilder(document, subject, self._parser.line)
        metadata = parts.get("metadata", record if header is None else None)
        if metadata is not None and len(metadata):
            wrapper = metadata[0]
            if wrapper.tag == f"{{{RDF}}}RDF" or not has_dublin_core(metadata):
                if "".join(metadata.itertext()).strip():
                    self._other_formats[_format_name(wrapper)] += 1
                    return
            else:
                languages = (e.get(XML_LANG) for e in (metadata, *metadata.iterancestors()))
                builder.add_children(metadata, next((t for t in languages if t is not None), ""))
        statements = builder.statements
        if not statements:
            message = "the record has no metadata, and is left out"
            document.report("empty-record", message, line, record=plain(subject) or None)
            return
        if not identifier:
            content = "\n".join(sorted(f"{p} {o}" for _, p, o, _ in statements if o[0] != "_"))
            subject = self._mint(content)
            statements = [(subject if s == _UNNAMED else s, p, o, g) for s, p, o, g in statements]
        yield Fragment(subject, statements, document.name, line, builder.lines), version

    def _identify(self, identifier: str, line: int | None) -> tuple[str, str]:
        """The record's IRI, and the key that its other versions share."""
        if iris.SCHEME.match(identifier):
            subject = mend_iri(self._document, identifier, line)
            return subject, subject
        subject = self._mint(identifier)
        # A local identifier such as "17" means the same only within one repository.
        if self._repository and not self._document.options.source:
            return subject, f"{self._repository} {identifier}"
        return subject, subject

    def _mint(self, name: str) -> str:
        options, path = self._document.options, self._document.source.path
        source = options.source or str(path.with_name(path.stem))
        return f"<{iris.mint('record', f'{source} {name}', options.base)}>"


def _start_tag(element: Element) -> str:
    name = ":".join(filter(None, (element.prefix, local_name(element))))
    declared = {f"xmlns:{p}" if p else "xmlns": iri for p, iri in element.nsmap.items()}
    if (language := element.get(XML_LANG)) is not None:
        declared["xml:lang"] = language
    return f"<{name}" + "".join(f' {k}="{attribute(v)}"' for k, v in declared.items()) + ">"


def _format_name(wrapper: Element) -> str:
    namespace = str(wrapper.tag).rpartition("}")[0].lstrip("{")
    if not namespace:
        return f"<{local_name(wrapper)}>, with no namespace declared"
    name = local_name(wrapper)
    if name in ("metadata", "record"):
        name = namespace.rstrip("/#").rpartition("/")[2]
    return f"the {name} format ({namespace})"


def _instant(datestamp: str) -> str:
    """A datestamp in a form that sorts by time, whatever its granularity and zone."""
    try:
        moment = datetime.fromisoformat(datestamp)
        return (
            (moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None).isoformat()
        )
    except (ValueError, OverflowError):
        return datestamp
