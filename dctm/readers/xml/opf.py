"""The package document of an EPUB: OPF 2 and 3, and their forerunner OEB."""

import re
from collections.abc import Iterator

from dctm.core.errors import NotMetadataError
from dctm.crosswalks.fields import Field, dcmi_scheme, field_by_name
from dctm.rdf.records import Fragment
from dctm.rdf.vocabulary import agent_properties
from dctm.readers.record_builder import UNNAMED, RecordBuilder
from dctm.readers.xml.dcxml import add_element, dublin_core_property
from dctm.sources.document import Document
from dctm.sources.xmlrecords import RecordStream
from dctm.sources.xmlstream import Element, check_depth, language_of, local_name

_EVENTS = {"publication": "issued", "creation": "created", "modification": "modified"}


def read(document: Document) -> Iterator[tuple[Fragment, None]]:
    """Yield the one record in a package's `<metadata>`."""
    metadata = next(iter(RecordStream(document, ["{*}metadata"])), None)
    if metadata is not None:
        check_depth(metadata, metadata.sourceline)
    if metadata is None or not (fragment := _build_record(document, metadata)):
        raise NotMetadataError("it is an EPUB package, but has no Dublin Core in its <metadata>")
    yield fragment, None


def _text(element: Element) -> str:
    return "".join(element.itertext()).strip()


def _build_record(document: Document, metadata: Element) -> Fragment | None:
    unique = metadata.getroottree().getroot().get("unique-identifier")
    identifier = next((_text(e) for e in metadata.iter() if unique and e.get("id") == unique), "")
    subject = document.mint(identifier) if identifier else UNNAMED
    record = RecordBuilder(document, metadata.sourceline, subject)
    refinements: dict[str, list[Element]] = {}
    for meta in metadata.iter("{*}meta"):
        refinements.setdefault(meta.get("refines", "").lstrip("#"), []).append(meta)
    for element in metadata.iter():
        if term := dublin_core_property(str(element.tag)):
            _add_qualified(record, element, term, refinements.pop(element.get("id") or "#", []))
    for target, metas in refinements.items():
        for meta in metas:
            name = meta.get("property") or meta.get("name") or ""
            if not target and name.lower().startswith("dc"):
                record.add_named(name, meta.get("content") or _text(meta), meta.sourceline)
            else:
                message = f"the meta element {name} is not read"
                document.tally("skipped-markup", message, meta.sourceline)
    return record.finish()


def _add_qualified(
    record: RecordBuilder, element: Element, term: str, refinements: list[Element]
) -> None:
    """Add a Dublin Core element to the record, with its role, event and scheme.

    OPF 2 qualifies an element by attributes, and OPF 3 by meta elements that refine it.
    """
    document, text, line = record.document, _text(element), element.sourceline
    attributes = [(key.rpartition("}")[2], value.strip(), None) for key, value in element.items()]
    metas = [(meta.get("property", ""), _text(meta), meta) for meta in refinements]
    language, scheme, roles = language_of(element), "", []
    for name, value, meta in (*attributes, *metas):
        if name == "role" and re.fullmatch("[a-z]{3}", value) and term in agent_properties():
            roles.append(value)
        elif name == "event" and value in _EVENTS and (field := field_by_name(_EVENTS[value])):
            term = field.property
        elif name in ("scheme", "authority") and dcmi_scheme(value):
            scheme = dcmi_scheme(value)
        elif name == "alternate-script" and meta is not None and term.endswith("/title>"):
            record.add_named("dcterms:alternative", value, meta.sourceline, language_of(meta))
        elif name not in ("id", "lang", "dir", "title-type", "display-seq"):
            message = f"the {name} of <{local_name(element)}> is not read"
            document.tally("skipped-markup", message, line)
    if term == dublin_core_property(str(element.tag)) and not scheme and not roles:
        element.attrib.clear()
        add_element(record, element, record.subject, language, 0)
        return
    for role in roles or [""]:
        record.add_field(Field(term, language, scheme, role), text, line)
