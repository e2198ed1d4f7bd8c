"""Dublin Core elements in XML, as statements."""

from functools import lru_cache

from dctm.crosswalks.fields import dcmi_scheme
from dctm.rdf import iris, vocabulary
from dctm.rdf.namespaces import DKDCPLUS, OSS, RDF
from dctm.rdf.terms import literal
from dctm.readers.record_builder import RecordBuilder
from dctm.readers.repairs import mend_iri, mend_property, todays_property
from dctm.sources.xmlstream import XML_LANG, Element, language_of, local_name

_RESOURCE = f"{{{RDF}}}resource"
_UNDECLARED = {"dkdcplus": DKDCPLUS, "oss": OSS}


def _term(namespace: str, name: str) -> str:
    return f"<{iris.repair(namespace + ('' if namespace[-1] in '/#:' else '#') + name)}>"


@lru_cache(maxsize=4096)
def _property(tag: str) -> str | None:
    """Return the property that a tag stands for, as written, or None if it has no namespace."""
    namespace, _, name = tag[1:].rpartition("}")
    return _term(namespace, name) if iris.SCHEME.match(namespace) else None


@lru_cache(maxsize=4096)
def dublin_core_property(tag: str) -> str | None:
    """Return a tag's property in today's spelling, or None if it is not Dublin Core."""
    term = todays_property(_property(tag) or "")
    return term if vocabulary.is_dublin_core(term) else None


@lru_cache(maxsize=4096)
def _sound_property(tag: str) -> str | None:
    """Return the property of a tag that needs no repair, or None for any other."""
    term = _property(tag)
    return term if term and todays_property(term) == term else None


def property_of(element: Element) -> str:
    """Return an element's property in today's spelling, or "" if it has no namespace."""
    return todays_property(_property(str(element.tag)) or "")


def scheme_of(element: Element) -> str:
    """Return the scheme that an element's xsi:type names, or ""."""
    for name, value in element.items():
        if name.endswith(("}type", "xsi:type")) and ("XMLSchema" in name or name[0] != "{"):
            return _resolve_scheme(element, value)
    return ""


def has_dublin_core(element: Element) -> bool:
    return any(dublin_core_property(str(inner.tag)) for inner in element.iter())


def add_children(record: RecordBuilder, parent: Element, offset: int) -> None:
    """Add an element's children to a record.

    `offset` turns the parser's line numbers into the file's.
    """
    _add_children(record, parent, record.subject, language_of(parent), offset)


def _add_children(
    record: RecordBuilder, parent: Element, subject: str, language: str, offset: int
) -> None:
    statements, lines = record.statements, record.lines
    strays = [parent.text]
    for element in parent:
        predicate = _sound_property(str(element.tag))
        if not predicate or language or len(element) or element.keys():
            add_element(record, element, subject, element.get(XML_LANG, language), offset)
        elif (text := element.text) and (text := text.strip()):  # the usual case, kept short
            statements.append((subject, predicate, literal(text), ""))
            lines.append((element.sourceline or 0) + offset)
        strays.append(element.tail)
    if not "".join(filter(None, strays)).isspace():
        for stray in filter(None, (text and text.strip() for text in strays)):
            line = (parent.sourceline or 0) + offset
            record.skip("text outside any element is left out", stray, line)


def add_element(
    record: RecordBuilder, element: Element, subject: str, language: str, offset: int
) -> None:
    """Add an element as a value of `subject`: text, an IRI, or a node for what it holds."""
    written, line = _property(str(element.tag)), (element.sourceline or 0) + offset
    if len(element) and not dublin_core_property(str(element.tag)):
        if written and not has_dublin_core(element):  # else it is only a wrapper
            record.add(subject, written, node := record.document.blank_node(), line)
            subject = node
        _add_children(record, element, subject, language, offset)
        return
    text = "".join(element.itertext()).strip()
    if not written:
        if text:
            message = f"<{local_name(element)}> has no namespace, so its value is left out"
            record.skip(message, text, line)
        return
    predicate, scheme = mend_property(record.document, written, line), scheme_of(element)
    for name, value in element.items():
        if name == _RESOURCE:
            record.add(subject, predicate, mend_iri(record.document, value, line), line)
        elif name != XML_LANG and value.strip() and not (scheme and name.endswith("type")):
            attribute = name.rpartition("}")[2]
            message = f"the attribute {attribute} of <{local_name(element)}> is not read"
            record.document.tally("skipped-markup", message, line)
    if text:
        record.add_text(subject, predicate, text, language, scheme, line)


def _resolve_scheme(element: Element, name: str) -> str:
    prefix, _, local = name.strip().rpartition(":")
    namespace = element.nsmap.get(prefix, "") if prefix else ""
    # Exports often leave the prefix undeclared, since a parser does not look inside a value.
    if (not namespace or "purl.org/dc/" in namespace.lower()) and (known := dcmi_scheme(local)):
        return known
    namespace = namespace or _UNDECLARED.get(prefix, "")
    return todays_property(_term(namespace, local)) if iris.SCHEME.match(namespace) else ""
