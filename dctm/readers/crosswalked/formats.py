"""MARC, EAD, LIDO and other XML that a crosswalk describes, in a file of its own or in OAI-PMH."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from functools import cache

from dctm.core.errors import ReadError
from dctm.crosswalks.structure import NestedCrosswalk, built_in
from dctm.rdf.records import Fragment
from dctm.readers.crosswalked import marcfiles
from dctm.readers.crosswalked.mapper import Mapper
from dctm.readers.crosswalked.marcrecords import MarcRecord
from dctm.readers.crosswalked.xmlitems import xml_item
from dctm.readers.record_builder import UNNAMED
from dctm.sources.document import Document
from dctm.sources.xmlrecords import RecordStream
from dctm.sources.xmlstream import Element, check_depth, local_name

_XML = ("ead", "lido")
_NOT_BIBLIOGRAPHIC = {"z": "authority", "w": "classification"} | dict.fromkeys("uvxy", "holdings")


class CrosswalkReader:
    """Those that one document needs: the user's own, if it fits, or else a built-in one."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._own = document.options.crosswalk.nested
        self._mappers: dict[str, Mapper] = {}
        self._refused: Counter[str] = Counter()

    def _mapper(self, nested: NestedCrosswalk) -> Mapper:
        if nested.name not in self._mappers:
            self._mappers[nested.name] = Mapper(self._document, nested)
        return self._mappers[nested.name]

    def from_marc(self, record: MarcRecord, subject: str = UNNAMED) -> Iterator[Fragment]:
        code = record.leader[6:7].strip() or "z" * (not record.at("245"))
        if not record.is_danish and (kind := _NOT_BIBLIOGRAPHIC.get(code)):
            self._refused[kind] += 1
            return iter(())
        if self._own and self._own.format == "marc":
            return self._mapper(self._own).records(record, subject)
        name = "danmarc2" if record.is_danish else "marc21"
        return self._mapper(built_in(name)).records(record, subject)

    def from_xml(
        self, element: Element, offset: int, subject: str = UNNAMED
    ) -> Iterator[Fragment] | None:
        """None if no crosswalk is for such an element."""
        name = local_name(element)
        if marcfiles.is_xml_record(element):
            return self.from_marc(marcfiles.xml_record(element, offset), subject)
        nested = self._own if self._own and self._own.element == name else None
        if not (nested := nested or (built_in(name) if name in _XML else None)):
            return None
        return self._mapper(nested).records(xml_item(element, offset), subject)

    def close(self) -> None:
        for mapper in self._mappers.values():
            mapper.report()
        for kind, count in self._refused.items():
            cause = f"it has MARC {kind} records ({count:,}), which describe no resource"
            self._document.refuse(ReadError(f"{cause}; export bibliographic records"))


@cache
def _start(name: str) -> re.Pattern[str]:
    """Where a record starts, so that a broken one costs only itself."""
    return re.compile(rf"<(?:[\w.-]+:)?{re.escape(name)}[\s>]")


def _read_xml(document: Document, crosswalks: CrosswalkReader, name: str) -> Iterator[Fragment]:
    # One finding aid is many records, so the limit on a record's size is not for it.
    stream = RecordStream(document, [f"{{*}}{name}"], _start(name), limit_size=name != "ead")
    found = False
    for element in stream:
        try:
            check_depth(element, stream.line(element))
            if (fragments := crosswalks.from_xml(element, stream.offset)) is None:
                continue
            found = True
            yield from fragments
        except ReadError as error:
            document.refuse(error)
        stream.release(element)
    if not (found or stream.has_errors):
        raise ReadError(f"it has no <{name}> of that format; see --from and --crosswalk")


def read_marc(document: Document) -> Iterator[tuple[Fragment, None]]:
    head = document.head().lstrip()
    with closing(CrosswalkReader(document)) as crosswalks:
        if head.startswith("<"):
            yield from ((each, None) for each in _read_xml(document, crosswalks, "record"))
            return
        is_iso = "\x1e" in head
        for record in (marcfiles.iso_records if is_iso else marcfiles.line_records)(document):
            yield from ((each, None) for each in crosswalks.from_marc(record))


def _read(document: Document, name: str) -> Iterator[tuple[Fragment, None]]:
    with closing(CrosswalkReader(document)) as crosswalks:
        yield from ((each, None) for each in _read_xml(document, crosswalks, name))


def read_ead(document: Document) -> Iterator[tuple[Fragment, None]]:
    return _read(document, "ead")


def read_lido(document: Document) -> Iterator[tuple[Fragment, None]]:
    return _read(document, "lido")


def read_own_xml(document: Document) -> Iterator[tuple[Fragment, None]]:
    nested = document.options.crosswalk.nested
    assert nested
    return _read(document, nested.element)
