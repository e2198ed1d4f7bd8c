"""XML as a crosswalk sees it: XPath 1.0, with no namespaces to declare."""

from collections.abc import Container, Hashable, Iterator, Sequence
from functools import lru_cache

from lxml import etree

from dctm.crosswalks.items import Item, SelectorError, SourceValue, TextItem
from dctm.sources.xmlaccount import is_internal
from dctm.sources.xmlstream import XML_LANG, Element, language_of, local_name
from dctm.values.languages import language_tag

_PATTERNS = {"re": "http://exslt.org/regular-expressions"}
_BREAKS = frozenset(("p", "lb", "item", "head", "event", "chronitem", "defitem", "addressline"))
# These attributes are about the XML, and say nothing of a resource.
_STRUCTURE = frozenset((XML_LANG, "schemaLocation", "noNamespaceSchemaLocation"))
_EAD_HEADERS = ("eadheader", "control")
_HEADER_PARTS = "@*[name() != 'audience'] | text() | *[not(self::eadid or self::recordid)]"
# The names under which an element's text nodes are kept apart from its attributes.
_TEXT, _TAIL = "#text", "#tail"


@lru_cache(maxsize=2048)
def _xpath(selector: str) -> etree.XPath:
    return etree.XPath(selector, namespaces=_PATTERNS)


class _PlainTree:
    """A record's copy without namespaces: the line of each element, and what is used or private."""

    def __init__(self, is_ead: bool) -> None:
        self.is_ead = is_ead
        self.lines: dict[Element, int] = {}
        self.used: set[Hashable] = set()
        """An element stands for all text directly in it, and with a name for one of its nodes."""
        self.withheld: set[Element] = set()

    def copy(self, element: Element, parent: Element | None, offset: int) -> Element:
        """Return a copy of an element and all in it, under `parent` or as the root."""
        name = local_name(element).rpartition(":")[2]
        attributes: dict[str, str] = {}
        for key, value in element.items():
            plain = key if key == XML_LANG else key.rpartition("}")[2].rpartition(":")[2]
            if plain in attributes:  # from two namespaces: a selector finds the last
                attributes[f"{plain}.{len(attributes)}"] = attributes[plain]
            attributes[plain] = value
        if parent is None:
            copy = etree.Element(name, attributes | {XML_LANG: language_of(element)})
        else:
            copy = etree.SubElement(parent, name, attributes)
            copy.tail = element.tail
        copy.text, self.lines[copy] = element.text, (element.sourceline or 0) + offset
        for child in element:
            self.copy(child, copy, offset)
        return copy


def xml_item(element: Element, offset: int) -> "XmlItem":
    """Return an element as an item. It becomes the root, so that a selector can start from it."""
    around = [element, *element.iterancestors()]
    is_ead = any(local_name(e) == "ead" for e in around) or element.find(".//{*}ead") is not None
    tree = _PlainTree(is_ead)
    root = tree.copy(element, None, offset)
    if is_ead and any(map(is_internal, around[1:])):
        root.set("audience", "internal")
    return XmlItem(root, tree)


class XmlItem(Item):
    """An XML element, or one of its attributes or texts: then `node` is its name and its value."""

    __slots__ = ("_element", "_node", "_tree")

    def __init__(
        self, element: Element, tree: _PlainTree, node: tuple[str, str] | None = None
    ) -> None:
        self._element, self._tree, self._node = element, tree, node

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, XmlItem):
            return False
        return other._element is self._element and other._node == self._node

    def __hash__(self) -> int:
        return hash(self._element)

    def select(self, selector: str) -> Sequence[Item]:
        try:
            result = _xpath(selector)(self._element)
        except etree.XPathError as error:
            raise SelectorError(f"{selector!r} is not XPath 1.0: {error}") from error
        if not isinstance(result, list):
            text = f"{result:g}" if isinstance(result, float) else str(result)
            return [TextItem(text)] if result else []
        return [
            XmlItem(each, self._tree)
            if isinstance(each, Element)
            else XmlItem(each.getparent(), self._tree, (_node_name(each), str(each)))
            for each in result
            if not isinstance(each, tuple)
        ]

    def ancestors(self) -> Iterator[Item]:
        return (XmlItem(each, self._tree) for each in self._element.iterancestors())

    def text(self) -> str:
        return " ".join((self._node[1] if self._node else _text(self._element)).split())

    def mark_used(self) -> None:
        if self._node:
            self._tree.used.add((self._element, self._node[0]))
        else:
            self._tree.used.update(self._element.iter())

    def leave_out(self) -> None:
        self.mark_used()
        if not self._node:
            self._tree.used.update((e, name) for e in self._element.iter() for name in e.attrib)

    def is_used(self) -> bool:
        return ((self._element, self._node[0]) if self._node else self._element) in self._tree.used

    def language(self) -> str:
        element = self._element
        if self._node and self._node[0] == _TAIL:
            element = next(element.iterancestors())
        if self._tree.is_ead:  # EAD3 has an attribute of its own, with codes of ISO 639-2
            for each in (element, *element.iterancestors()):
                if (code := each.get("lang")) and (tag := language_tag(code)):
                    self._tree.used.add((each, "lang"))
                    return tag
                if each.get(XML_LANG):
                    break
        return language_of(element)

    def line(self) -> int | None:
        return self._tree.lines[self._element]

    def unused(self, records: Container[Item]) -> Iterator[SourceValue]:
        """Yield the unused texts and attributes, each named by its path from this element."""
        if self._node:
            return
        tree, start = self._tree, self._way_from(records)
        waiting = [(self._element, "")]
        while waiting:
            element, path = waiting.pop()
            line = tree.lines[element]
            if element not in tree.used and (text := self._unused_text(element)):
                name = path[:-1] or "text()"
                yield SourceValue(name, text, line, start + name, element.tag == "head")
            for key, value in element.items():
                if key not in _STRUCTURE and (element, key) not in tree.used and value.strip():
                    name = f"{path}@{key}"
                    yield SourceValue(name, value, line, start + name, key != "href")
            for child in reversed(element):
                if XmlItem(child, tree) not in records:
                    waiting.append((child, f"{path}{child.tag!s}/"))

    def _way_from(self, records: Container[Item]) -> str:
        """Return the start of a selector that leads here, if this is a root and no record."""
        if self in records:
            return ""
        inner = (e for e in self._element.iter() if XmlItem(e, self._tree) in records)
        return f"self::{next(inner, self._element).tag!s}/ancestor::{self._element.tag!s}/"

    def _unused_text(self, element: Element) -> str:
        nodes = [(element, _TEXT, element.text), *((e, _TAIL, e.tail) for e in element)]
        used = self._tree.used
        return " ".join(
            [text for e, name, text in nodes if text and text.strip() and (e, name) not in used]
        )

    def private_parts(self) -> Sequence[Item]:
        """Return the elements that EAD marks as internal.

        Many tools put that mark on every header. The id in it names the finding aid, and stays.
        """
        parts: list[Item] = []
        tree = self._tree
        for element in filter(is_internal, self._element.iter() if tree.is_ead else ()):
            if element.tag in _EAD_HEADERS:
                parts += XmlItem(element, tree).select(_HEADER_PARTS)
            elif element.tag == "archdesc":  # its header would tell what it is about
                parts.append(XmlItem(next(element.iterancestors("ead"), element), tree))
            else:
                parts.append(XmlItem(element, tree))
        return parts

    def withhold(self) -> list[SourceValue]:
        element, tree = self._element, self._tree
        if element in tree.withheld:
            return []
        if self._node:
            return self._withhold_node(*self._node)
        values = []
        for each in element.iter():
            tree.withheld.add(each)
            texts = [each.text or "", *(child.tail or "" for child in each)]
            attributes = [v for k, v in each.items() if k not in _STRUCTURE and k != "audience"]
            values += [" ".join(texts), *attributes]
        _remove(element)
        return [SourceValue(str(element.tag), text, self.line()) for text in values]

    def _withhold_node(self, name: str, text: str) -> list[SourceValue]:
        element = self._element
        if name == _TEXT:
            was_there, element.text = element.text, None
        elif name == _TAIL:
            was_there, element.tail = element.tail, None
        else:
            was_there = element.attrib.pop(name, "")
        path = f"{element.tag!s}/{'text()' if name[0] == '#' else '@' + name}"
        return [SourceValue(path, text, self.line())] if was_there else []

    def is_withheld(self) -> bool:
        return self._element in self._tree.withheld


def _node_name(result: "etree._ElementUnicodeResult") -> str:
    """Return the name of the attribute, or the kind of text node, that XPath has found."""
    return result.attrname or (_TAIL if result.is_tail else _TEXT)


def _remove(element: Element) -> None:
    """Take an element out of its tree, and keep the text that follows it."""
    if (parent := element.getparent()) is None:
        return
    previous, after = element.getprevious(), element.tail or ""
    if after:
        before = (parent.text if previous is None else previous.tail) or ""
        if before[-1:].isspace():
            after = after.lstrip()
        elif before and after[0].isalnum():
            after = f" {after}"
        if previous is None:
            parent.text = before + after
        else:
            previous.tail = before + after
    parent.remove(element)


def _text(element: Element) -> str:
    parts = [element.text or ""]
    for child in element:
        # Markup inside a sentence parts no words, but a paragraph or a field does.
        gap = " " if child.tag in _BREAKS or not (element.text or child.tail) else ""
        parts += gap, _text(child), gap, child.tail or ""
    return "".join(parts)
