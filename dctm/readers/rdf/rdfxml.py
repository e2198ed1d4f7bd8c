"""RDF/XML. lxml reads the XML, and Oxigraph gives each top-level node its meaning."""

from collections.abc import Iterator

import pyoxigraph as ox
from lxml import etree

from dctm.core.errors import ReadError
from dctm.rdf import iris
from dctm.rdf.namespaces import RDF
from dctm.rdf.records import Fragment
from dctm.readers.rdf.quads import QuadReader
from dctm.sources.document import Document
from dctm.sources.xmlrecords import RecordStream
from dctm.sources.xmlstream import XML_BASE, XML_LANG, Element, check_depth, local_name

_ROOT = f"{{{RDF}}}RDF"
_PARSE_TYPE, _DATATYPE = f"{{{RDF}}}parseType", f"{{{RDF}}}datatype"
_ODD_ATTRIBUTES = etree.XPath(
    "descendant-or-self::*[@about or @resource or @ID or @parseType"
    " or contains(@rdf:about, ' ') or contains(@rdf:resource, ' ')]",
    namespaces={"rdf": RDF},
)


def read(document: Document) -> Iterator[tuple[Fragment, None]]:
    """Yield the fragments of each top-level node. A broken node costs only itself."""
    reader, has_root = QuadReader(document), False
    # A catalogue may nest all its records in one node, so the spool limits a record's size instead.
    stream = RecordStream(document, ["*"], limit_size=False)
    for element in stream:
        parent = element.getparent()
        has_root = has_root or element.tag == _ROOT
        # A document about one resource may leave rdf:RDF out.
        is_top_node = not has_root if parent is None else parent.tag == _ROOT
        if not is_top_node or _in_xml_literal(element):
            continue
        if parent is None and not any(RDF in str(name) for name in (element.tag, *element.keys())):
            raise ReadError(f"it has no rdf:RDF element in the namespace {RDF}", 1)
        try:
            check_depth(element, stream.line(element))
            yield from _read_node(reader, element, stream.line(element))
        except ReadError as error:
            document.refuse(error)
        stream.release(element)


def _read_node(reader: QuadReader, node: Element, line: int) -> Iterator[tuple[Fragment, None]]:
    document = reader.document
    base = document.base
    language = None
    for ancestor in reversed(list(node.iterancestors())):
        base = iris.repair(iris.resolve(ancestor.get(XML_BASE, base), base))
        language = ancestor.get(XML_LANG, language)
    if language and XML_LANG not in node.attrib:
        node.set(XML_LANG, language)
    for element in _ODD_ATTRIBUTES(node):
        if not _in_xml_literal(element):
            _mend_attributes(document, element)
    quads, error = _parse(node, base)
    if error:
        _mend_properties(document, node)
        quads, error = _parse(node, base)
    yield from reader.subject_runs(reader.statements(quads, line), line)
    if error:
        document.refuse(ReadError(f"the rest of this resource is not valid RDF/XML: {error}", line))


def _parse(node: Element, base: str) -> tuple[list[ox.Quad], str | None]:
    """Return the quads of a node up to any error, and that error's message."""
    xml = etree.tostring(node, encoding="utf-8", with_tail=False)
    quads: list[ox.Quad] = []
    try:
        quads.extend(ox.parse(xml, ox.RdfFormat.RDF_XML, base_iri=base, lenient=True))
    except SyntaxError as error:
        return quads, error.msg[:200]
    return quads, None


def _in_xml_literal(element: Element) -> bool:
    return any(each.get(_PARSE_TYPE) == "Literal" for each in element.iterancestors())


def _mend_attributes(document: Document, element: Element) -> None:
    # The syntax of 1999 wrote these without a prefix, and parsers must still accept them.
    for name in ("about", "resource", "ID", "parseType"):
        if name in element.attrib:
            element.set(f"{{{RDF}}}{name}", element.attrib.pop(name))
    # With a space before it, an absolute IRI would be resolved as a relative one.
    for name in (f"{{{RDF}}}about", f"{{{RDF}}}resource"):
        if (iri := element.get(name, "")) != iri.strip():
            message = "white space round an IRI was removed"
            document.tally("repaired-iri", message, element.sourceline)
            element.set(name, iri.strip())


def _mend_properties(document: Document, node: Element) -> None:
    """Mend properties written as in plain XML: text with attributes, or with markup in it."""
    for element in node:
        name, line, parse_type = local_name(element), element.sourceline, element.get(_PARSE_TYPE)
        has_text = any(t and t.strip() for t in (element.text, *(each.tail for each in element)))
        if parse_type == "Resource":
            _mend_properties(document, element)
        elif parse_type in (None, "Collection") and not has_text:
            for inner in element:
                _mend_properties(document, inner)
        elif parse_type is None:
            if len(element):
                document.tally("skipped-markup", f"markup in <{name}> is read as text", line)
                element.text, element[:] = "".join(element.itertext()), []
            for key, value in element.items():
                if key.lower() == _DATATYPE.lower():
                    element.set(_DATATYPE, element.attrib.pop(key))
                elif key != XML_LANG:
                    local = key.rpartition("}")[2]
                    message = f'the attribute {local}="{value[:80]}" of <{name}> is not read'
                    document.tally("skipped-markup", message, line)
                    del element.attrib[key]
