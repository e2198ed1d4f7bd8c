"""XML as a crosswalk sees it: XPath 1.0, with no namespaces to declare."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from lxml import etree

from dctm.crosswalks.items import Item, SelectorError, TextItem
from dctm.sources.xmlstream import XML_LANG, Element, language_of, local_name

_PATTERNS = {"re": "http://exslt.org/regular-expressions"}
_BREAKS = frozenset(("p", "lb", "item", "head", "event", "chronitem", "defitem", "addressline"))


@lru_cache(maxsize=2048)
def _xpath(selector: str) -> etree.XPath:
    return etree.XPath(selector, namespaces=_PATTERNS)


class _PlainTree:
    """A record's copy without namespaces: the line of each element, and which are used."""

    def __init__(self) -> None:
        self.lines: dict[Element, int] = {}
        self.used: set[Element] = set()

    def copy(self, element: Element, parent: Element | None, offset: int) -> Element:
        """Return a copy of an element and all in it, under `parent` or as the root."""
        name = local_name(element).rpartition(":")[2]
        attributes = {
            key if key == XML_LANG else key.rpartition("}")[2].rpartition(":")[2]: value
            for key, value in element.items()
        }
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
    tree = _PlainTree()
    return XmlItem(tree.copy(element, None, offset), tree)


class XmlItem(Item):
    """An XML element, or one of its attributes or texts, whose value `attribute` then holds."""

    __slots__ = ("_attribute", "_element", "_tree")

    def __init__(self, element: Element, tree: _PlainTree, attribute: str | None = None) -> None:
        self._element, self._tree, self._attribute = element, tree, attribute

    def __eq__(self, other: object) -> bool:
        return isinstance(other, XmlItem) and other._element is self._element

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
            else XmlItem(each.getparent(), self._tree, str(each))
            for each in result
            if not isinstance(each, tuple)
        ]

    def ancestors(self) -> Iterator[Item]:
        return (XmlItem(each, self._tree) for each in self._element.iterancestors())

    def text(self) -> str:
        text = _text(self._element) if self._attribute is None else self._attribute
        return " ".join(text.split())

    def mark_used(self) -> None:
        if self._attribute is None or not len(self._element):
            self._tree.used.add(self._element)

    def language(self) -> str:
        return language_of(self._element)

    def line(self) -> int | None:
        return self._tree.lines[self._element]

    def unused(self) -> Iterator[str]:
        waiting = [self._element]
        while waiting:
            if (element := waiting.pop()) in self._tree.used:
                continue
            waiting += element
            if (element.text or "").strip() or element.get("href"):
                parent = element.getparent()
                yield f"{'' if parent is None else parent.tag!s}/{element.tag!s}"


def _text(element: Element) -> str:
    parts = [element.text or ""]
    for child in element:
        # Markup inside a sentence parts no words, but a paragraph or a field does.
        gap = " " if child.tag in _BREAKS or not (element.text or child.tail) else ""
        parts += gap, _text(child), gap, child.tail or ""
    return "".join(parts)
