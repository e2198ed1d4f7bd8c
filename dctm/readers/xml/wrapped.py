"""Dublin Core elements, or DSpace's fields, in any XML wrapper.

A record is what repeats: an element with Dublin Core in it, beside another like it. If nothing
repeats, the file is one record.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from dctm.core.errors import NotMetadataError, ReadError
from dctm.crosswalks.structure import is_for
from dctm.rdf import vocabulary
from dctm.rdf.records import Fragment
from dctm.readers.record_builder import UNNAMED, RecordBuilder
from dctm.readers.xml import dspace
from dctm.readers.xml.dcxml import add_children, dublin_core_property, has_dublin_core
from dctm.sources.document import Document
from dctm.sources.xmlrecords import RecordStream
from dctm.sources.xmlstream import Element, check_depth, local_name

_DSPACE = frozenset(("title", "creator"))  # what one of DSpace's records counts as having


@dataclass
class _Open:
    """What is known of the children of an element that has not ended yet."""

    elements: set[str] = field(default_factory=set)
    """The fifteen elements that its own Dublin Core children are or refine."""
    waiting: list[tuple[Element, set[str]]] = field(default_factory=list)
    """Children with Dublin Core in them, which may be records or only groups within one."""
    has_records: bool = False


def read(document: Document) -> Iterator[tuple[Fragment, None]]:
    if (nested := document.options.crosswalk.nested) and is_for(nested, document.head()):
        from dctm.readers.crosswalked.formats import read_own_xml

        yield from read_own_xml(document)
        return
    stream = RecordStream(document, ["*"])
    states: dict[Element | None, _Open] = {}
    found = False
    for element in _records(stream, states):
        found = True
        try:
            check_depth(element, stream.line(element))
            if fragment := _build(document, element, stream.offset):
                yield fragment, None
        except ReadError as error:
            document.refuse(error)
        stream.release(element)
    if not (found or stream.has_errors):
        raise NotMetadataError(
            "it is XML that names a Dublin Core namespace, but has no such element"
        )


def _records(stream: RecordStream, states: dict[Element | None, _Open]) -> Iterator[Element]:
    known: set[object] = set()
    try:
        for element in stream:
            state, parent = states.pop(element, None), element.getparent()
            if term := dublin_core_property(str(element.tag)):
                states.setdefault(parent, _Open()).elements.add(vocabulary.element_of(term) or term)
                continue
            if dspace.is_dspace(element):
                state = _Open(set(_DSPACE))
            if not state:
                continue
            elements = state.elements
            for child, inside in state.waiting:
                if child.tag in known:
                    yield child
                else:
                    elements |= inside
            if not elements:
                continue
            beside = states.setdefault(parent, _Open())
            alike = [
                entry for entry in beside.waiting[-50:] if _are_records(element, elements, *entry)
            ]
            if (
                alike
                or parent is None
                or element.tag in known
                or (beside.has_records and "title" in elements)
            ):
                beside.waiting = [entry for entry in beside.waiting if entry not in alike]
                for record in (*(child for child, _ in alike), element):
                    known.add(record.tag)
                    beside.has_records = True
                    yield record
            else:
                beside.waiting.append((element, elements))
    finally:
        waiting = [entry for state in states.values() for entry in state.waiting]
        states.clear()
        # Only a file that breaks off leaves any. They are whole, if not known to repeat.
        for child, inside in waiting:
            if "title" in inside:
                yield child


def _are_records(one: Element, ones: set[str], other: Element, others: set[str]) -> bool:
    if "title" in ones and "title" in others:
        return True
    return one.tag == other.tag and ("title" in ones | others or min(len(ones), len(others)) > 1)


def _build(document: Document, element: Element, offset: int) -> Fragment | None:
    # What stands round the Dublin Core is an envelope, and says nothing of the resource.
    while not dspace.is_dspace(element):
        inner = [
            child
            for child in element
            if has_dublin_core(child) or any(map(dspace.is_dspace, child.iter()))
        ]
        if len(inner) != 1 or dublin_core_property(str(inner[0].tag)):
            break
        for child in element:
            if child is not inner[0] and "".join(child.itertext()).strip():
                message = f"<{local_name(child)}> stands outside the Dublin Core, and is not read"
                document.tally("skipped-markup", message, (child.sourceline or 0) + offset)
        element = inner[0]
    record = RecordBuilder(document, (element.sourceline or 0) + offset, _item(document, element))
    (dspace.add_fields if dspace.is_dspace(element) else add_children)(record, element, offset)
    return record.finish()


def _item(document: Document, element: Element) -> str:
    """In DSpace's archive format, all the files of one folder describe one item."""
    path = document.source.path
    in_archive = path.name == "dublin_core.xml" or path.name.startswith("metadata_")
    if (
        element.tag == "dublin_core"
        and element.getparent() is None
        and in_archive
        and path.parent.name
    ):
        return document.mint(str(path.parent), source="dublin_core")
    return UNNAMED
