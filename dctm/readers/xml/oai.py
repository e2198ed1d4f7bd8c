"""OAI-PMH records with Dublin Core, or in a format that a crosswalk maps, under any root."""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from dctm.core.errors import NotMetadataError, ReadError
from dctm.rdf import iris
from dctm.rdf.namespaces import RDF
from dctm.rdf.records import Fragment, Version
from dctm.rdf.terms import plain
from dctm.readers.record_builder import UNNAMED, RecordBuilder
from dctm.readers.repairs import mend_iri
from dctm.readers.xml import dkabm, dspace
from dctm.readers.xml.dcxml import add_children, has_dublin_core
from dctm.sources.document import Document
from dctm.sources.xmlrecords import RECORD_START, RecordStream
from dctm.sources.xmlstream import Element, check_depth, local_name

if TYPE_CHECKING:
    from dctm.readers.crosswalked.formats import CrosswalkReader

_TAGS = ("{*}record", "{*}error", "{*}request", "{*}ListRecords", "{*}GetRecord")
_OAI_NAMESPACES = ("", "{http://www.openarchives.org/OAI/2.0/")


def read(document: Document) -> Iterator[tuple[Fragment, Version | None]]:
    return _Reader(document).read()


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._stream = RecordStream(document, _TAGS, RECORD_START)
        self._repository = ""
        self._understood = False
        self._other_formats: Counter[str] = Counter()
        self._parts: list[tuple[Fragment, Version | None]] = []
        """The further records that a crosswalk made of the last one."""

    @cached_property
    def _crosswalks(self) -> "CrosswalkReader":
        from dctm.readers.crosswalked.formats import CrosswalkReader  # most harvests need none

        return CrosswalkReader(self._document)

    def read(self) -> Iterator[tuple[Fragment, Version | None]]:
        try:
            for element in self._stream:
                if found := self._handle(element):
                    yield found
                yield from self._parts
                self._parts.clear()
        finally:
            if "_crosswalks" in vars(self):
                self._crosswalks.close()
            for name, count in self._other_formats.items():
                records = "its record is" if count == 1 else f"{count:,} records are"
                cause = f"{records} in {name}, which dctm cannot read; harvest oai_dc instead"
                self._document.refuse(ReadError(cause))
        if not (self._understood or self._stream.has_errors):
            raise NotMetadataError(
                "it has no OAI-PMH records; save a ListRecords or GetRecord response"
            )

    def _handle(self, element: Element) -> tuple[Fragment, Version | None] | None:
        name, line = local_name(element), self._stream.line(element)
        parts = {local_name(part): part for part in element} if name == "record" else {}
        if "header" not in parts and next(element.iterancestors("{*}record"), None) is not None:
            return None  # a namesake inside a record's metadata
        if name == "record":
            self._understood = True
            try:
                if self._stream.may_be_deep:
                    check_depth(element, line)
                return self._record(element, parts, line)
            except ReadError as error:
                self._document.refuse(error)
            finally:
                self._stream.release(element)
        elif str(element.tag).rpartition("}")[0] in _OAI_NAMESPACES:
            text = " ".join((element.text or "").split())
            if name == "request":
                self._repository = text.partition("?")[0]
                return None
            self._understood = True
            if name == "error":
                said = ": ".join(filter(None, (element.get("code"), text.rstrip("."))))
                cause = f"it is an OAI-PMH error response ({said}); repeat or change the request"
                self._document.refuse(ReadError(cause, line))
        return None

    def _record(
        self, element: Element, parts: dict[str, Element], line: int
    ) -> tuple[Fragment, Version | None] | None:
        document, header = self._document, parts.pop("header", None)
        subject, version = UNNAMED, None
        if header is not None:
            subject, version = self._identify(header, line)
        if version and version.deleted:
            return Fragment(subject, [], document.name, line), version
        if (about := parts.pop("about", None)) is not None and len(about):
            document.tally("skipped-markup", "the <about> container of a record is not read", line)
        if (metadata := parts.get("metadata")) is None:  # some hubs leave that element out
            metadata = element
            element[:] = [part for part in element if part not in (header, about)]
        record = RecordBuilder(document, line, subject)
        if len(metadata):
            wrapper = metadata[0]
            if dspace.is_dspace(wrapper):
                dspace.add_fields(record, wrapper, self._stream.offset)
            elif wrapper.tag in dkabm.TAGS:
                dkabm.add_record(record, wrapper, self._stream.offset)
            elif local_name(wrapper) != "dc" and self._by_crosswalk(wrapper, subject, version):
                return None
            elif wrapper.tag != f"{{{RDF}}}RDF" and has_dublin_core(metadata):
                add_children(
                    record,
                    wrapper if len(metadata) == 1 and len(wrapper) else metadata,
                    self._stream.offset,
                )
            elif "".join(metadata.itertext()).strip():
                self._other_formats[_format_name(wrapper)] += 1
                return None
        if fragment := record.finish():
            return fragment, version
        message = "the record has no metadata, and is left out"
        document.report("empty-record", message, line, record=plain(subject) or None)
        return None

    def _by_crosswalk(self, wrapper: Element, subject: str, version: Version | None) -> bool:
        for element in (wrapper, *wrapper[:1]):  # such as <lido> in <lidoWrap>
            fragments = self._crosswalks.from_xml(element, self._stream.offset, subject)
            for each in fragments or ():
                is_whole = each.subject == subject or not version
                self._parts.append(
                    (each, version if is_whole else version and version._replace(key=each.subject))
                )
            if fragments is not None:
                return True
        return False

    def _identify(self, header: Element, line: int) -> tuple[str, Version | None]:
        document = self._document
        fields = {local_name(field): field.text or "" for field in header}
        identifier = fields.get("identifier", "").strip()
        deleted = header.get("status", "").strip().lower() == "deleted"
        if not identifier:
            return UNNAMED, Version(f"{document.name} {line}", "", True) if deleted else None
        if iris.SCHEME.match(identifier):
            subject = key = mend_iri(document, identifier, line)
        else:
            subject = key = document.mint(identifier)
            # A local identifier such as "17" means the same only within one repository.
            if self._repository and not document.options.source:
                key = f"{self._repository} {identifier}"
        # Within a harvest, the page that was fetched later settles a tie.
        datestamp = f"{_instant(fields.get('datestamp', '').strip())} {document.source.page:09}"
        return subject, Version(key, datestamp, deleted)


def _format_name(wrapper: Element) -> str:
    namespace, name = str(wrapper.tag).rpartition("}")[0].lstrip("{"), local_name(wrapper)
    if not namespace:
        return f"<{name}>, with no namespace declared"
    if name in ("metadata", "record"):
        name = namespace.rstrip("/#").rpartition("/")[2]
    return f"the {name} format ({namespace})"


@lru_cache(maxsize=1024)
def _instant(datestamp: str) -> str:
    """A datestamp in a form that sorts by time, whatever its granularity and zone."""
    try:
        moment = datetime.fromisoformat(datestamp)
        return (
            (moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None).isoformat()
        )
    except (ValueError, OverflowError):
        return datestamp
