"""RDF/XML. lxml reads the XML, and Oxigraph gives each top-level node its meaning."""

from collections.abc import Iterator

import pyoxigraph as ox
from lxml import etree

from dctm import iris
from dctm.errors import ReadError
from dctm.namespaces import RDF
from dctm.readers.document import Document
from dctm.readers.quads import QuadReader
from dctm.readers.xmlstream import (
    XML_BASE,
    XML_LANG,
    Element,
    Parser,
    check_depth,
    children,
    clean_text,
)
from dctm.records import Fragment

_UNQUALIFIED = etree.XPath("descendant-or-self::*[@about or @resource or @ID or @parseType]")


def read(document: Document) -> Iterator[tuple[Fragment, None]]:
    reader, wrapped = QuadReader(document), False
    for _, node in children(document, [f"{{{RDF}}}RDF"]):
        wrapped = True
        if node is not None:
            yield from _read_node(document, reader, node)
    if not wrapped:
        raise ReadError(f"it has no rdf:RDF element in the namespace {RDF}")


def read_single_node(document: Document) -> Iterator[tuple[Fragment, None]]:
    """A document about one resource may leave rdf:RDF out."""
    parser = Parser("end", ["{*}*"])
    for text in clean_text(document):
        parser.feed(text)
    parser.close()
    *_, root = parser.elements()
    check_depth(root, root.sourceline)
    return _read_node(document, QuadReader(document), root)


def _read_node(
    document: Document, reader: QuadReader, node: Element
) -> Iterator[tuple[Fragment, None]]:
    base, line = document.base, node.sourceline
    language = None
    for ancestor in reversed(list(node.iterancestors())):
        base = iris.repair(iris.resolve(ancestor.get(XML_BASE, base), base))
        language = ancestor.get(XML_LANG, language)
    if language and XML_LANG not in node.attrib:
        node.set(XML_LANG, language)
    # The syntax of 1999 wrote these without a prefix, and parsers must still accept them.
    for element in _UNQUALIFIED(node):
        for name in ("about", "resource", "ID", "parseType"):
            if name in element.attrib and not _in_xml_literal(element):
                element.set(f"{{{RDF}}}{name}", element.attrib.pop(name))
    xml = etree.tostring(node, encoding="utf-8", with_tail=False)
    try:
        quads = ox.parse(xml, ox.RdfFormat.RDF_XML, base_iri=base, lenient=True)
        yield from reader.fragments(quads, line)
    except SyntaxError as error:
        cause = f"the rest of this resource is not valid RDF/XML: {error.msg[:200]}"
        document.refuse(ReadError(cause, line))


def _in_xml_literal(element: Element) -> bool:
    return any(a.get(f"{{{RDF}}}parseType") == "Literal" for a in element.iterancestors())
