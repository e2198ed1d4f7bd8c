"""XML as a stream: cleaned as text first, then parsed strictly, within the limits, offline."""

import re
from collections.abc import Collection, Iterator
from html.entities import html5
from itertools import chain

from lxml import etree

from dctm.core import limits
from dctm.core.errors import ReadError
from dctm.io.xmltext import FORBIDDEN, escape
from dctm.sources.document import Document

Element = etree._Element
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>", re.IGNORECASE)
_ENTITY = re.compile(r"""<!ENTITY\s+(%\s+)?(\S+)\s+(?:"([^"]*)"|'([^']*)'|(SYSTEM|PUBLIC))""")
_REFERENCE = re.compile(r"&([^\s&;#<]+);")
_UNUSUAL = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)|<!\[CDATA\[|<!--")
_AMPERSAND = re.compile(r"&(?:#([0-9]{1,10});|#[xX]([0-9A-Fa-f]{1,8});|([\w.:-]{1,200});)?")
_CLOSERS = {"<![CDATA[": "]]>", "<!--": "-->"}
_TOO_DEEP = etree.XPath("/*" * (limits.DEPTH + 1))
_LIBXML_PLACE = re.compile(r",? line \d+(, column \d+)?( \(<string>, line \d+\))?")


class _Cleaner:
    """Mends what people's XML most often has wrong. lxml's own recovery would lose text."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._entities: dict[str, str | None] = {}
        self._closer = ""
        self.line = 1

    def clean(self, text: str) -> str:
        if "<!ENTITY" in text:
            self._declare(text)
        parts, position, counted, line = [], 0, 0, self.line
        while position < len(text):
            if self._closer:  # inside CDATA or a comment, where an ampersand is only itself
                end = text.find(self._closer, position)
                self._closer, end = ("", end + 3) if end >= 0 else (self._closer, len(text))
                parts.append(text[position:end])
            elif not (match := _UNUSUAL.search(text, position)):
                parts.append(text[position:])
                break
            elif reference := _AMPERSAND.match(text, match.start()):
                line, counted = line + text.count("\n", counted, match.start()), match.start()
                parts += text[position : match.start()], self._reference(reference, line)
                end = reference.end()
            else:
                self._closer, end = _CLOSERS[match[0]], match.end()
                parts.append(text[position:end])
            position = end
        text = "".join(parts)
        line, counted = self.line, 0
        for match in FORBIDDEN.finditer(text):
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            self._forbidden(ord(match[0]), line)
        self.line += text.count("\n")
        return FORBIDDEN.sub(lambda match: _stand_in(ord(match[0])), text)

    def _forbidden(self, point: int, line: int) -> None:
        fate = "read as a space" if _stand_in(point) else "removed"
        self._document.tally(
            "repaired-xml", f"the forbidden character U+{point:04X} was {fate}", line
        )

    def _reference(self, match: re.Match[str], line: int) -> str:
        if match[1] or match[2]:
            point = int(match[1]) if match[1] else int(match[2], 16)
            if (
                point <= 0x10FFFF
                and not 0xD800 <= point < 0xE000
                and not FORBIDDEN.match(chr(point))
            ):
                return match[0].lower()
            self._forbidden(point, line)
            return _stand_in(point)
        name = match[3]
        if name in self._entities:
            if self._entities[name] is not None:
                return match[0]
            cause = f"the external entity &{name}; is never fetched; put its text in the file"
            self._document.refuse(ReadError(cause, line))
        elif characters := html5.get(f"{name};"):
            self._document.tally(
                "repaired-xml", f"the undeclared &{name}; was read as in HTML", line
            )
            return "".join(f"&#{ord(character)};" for character in characters)
        else:
            self._document.tally("repaired-xml", "a bare & was read as &amp;", line)
        return "&amp;" + match[0][1:]

    def _declare(self, text: str) -> None:
        for match in _ENTITY.finditer(text):
            if not match[1]:
                self._entities.setdefault(
                    match[2], None if match[5] else match[3] or match[4] or ""
                )
        sizes: dict[str, int] = {}

        def size(name: str, depth: int) -> int:
            if name not in sizes:
                value = self._entities.get(name) or ""
                inner = _REFERENCE.findall(value)
                if depth > limits.DEPTH:  # which a loop soon is
                    raise _entities_too_large(self.line)
                sizes[name] = len(_REFERENCE.sub("", value)) + sum(
                    size(n, depth + 1) for n in inner
                )
            return sizes[name]

        if any(size(name, 0) > limits.ENTITY_BYTES for name in self._entities):
            raise _entities_too_large(self.line + text.count("\n", 0, text.find("<!ENTITY")))


def _stand_in(point: int) -> str:
    return " " if point in (0x0B, 0x0C) else ""  # word processors write these as line breaks


def _entities_too_large(line: int | None) -> ReadError:
    limit = limits.ENTITY_BYTES >> 20
    return ReadError(f"XML entities expand past the limit of {limit} MB; write the text out", line)


def clean_text(document: Document) -> Iterator[str]:
    """The document's text, mended, in pieces that each end before a `<`."""
    cleaner = _Cleaner(document)
    texts = document.text()
    first = next(texts, "")
    if declaration := _DECLARATION.match(first):  # the text is decoded already
        first = "\n" * declaration[0].count("\n") + first[declaration.end() :]
    held: list[str] = []
    try:
        for text in chain([first], texts):
            cut = text.rfind("<")
            if cut >= 0:
                yield cleaner.clean("".join([*held, text[:cut]]))
                held.clear()
            held.append(text[max(cut, 0) :])
            if sum(map(len, held)) > limits.RECORD_BYTES:
                held.clear()
                raise limits.too_large(cleaner.line)
    except ReadError:
        yield cleaner.clean("".join(held))
        raise
    yield cleaner.clean("".join(held))


class Parser:
    """lxml's pull parser, with its errors in dctm's words."""

    def __init__(self, event: str, tags: Collection[str], line_offset: int = 0) -> None:
        self._parser = etree.XMLPullParser(
            events=("start" if event == "start" else "end",),
            tag=list(tags),
            resolve_entities="internal",
            no_network=True,
            load_dtd=False,
            huge_tree=True,  # dctm's own limits hold instead
            remove_comments=True,
            remove_pis=True,
            collect_ids=False,
        )
        self.line_offset = line_offset
        self._lines = 1

    def feed(self, text: str) -> None:
        self._lines += text.count("\n")
        try:
            self._parser.feed(text.encode())
        except etree.XMLSyntaxError as error:
            raise self._explain(error) from error

    def elements(self) -> Iterator[Element]:
        """What has been parsed since the last call, also where an error followed it."""
        for _, element in self._parser.read_events():
            assert isinstance(element, Element)
            yield element

    def close(self) -> None:
        try:
            self._parser.close()
        except etree.XMLSyntaxError as error:
            # A bad namespace declaration is only raised here. It matters where it is used.
            if any(entry.level_name == "FATAL" for entry in self._parser.feed_error_log):
                raise ReadError(
                    "the file is cut off, or leaves a comment or a quotation open; fetch it again",
                    self._lines + self.line_offset,
                ) from error

    def _explain(self, error: etree.XMLSyntaxError) -> ReadError:
        fatal = [entry for entry in self._parser.feed_error_log if entry.level_name == "FATAL"]
        cause, line = (fatal[0].message, fatal[0].line) if fatal else (error.msg, error.lineno)
        line = (line or 1) + self.line_offset
        if "amplification" in cause:
            return _entities_too_large(line)
        if "depth" in cause.lower():
            return limits.too_deep(line)
        return ReadError(
            f"the XML is not well-formed: {_LIBXML_PLACE.sub('', cause).strip()}", line
        )


def check_depth(element: Element, line: int | None) -> None:
    """Checks the whole tree, of which a stream holds little."""
    if _TOO_DEEP(element):
        raise limits.too_deep(line)


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def language_of(element: Element) -> str:
    """Return the xml:lang that an element has or inherits."""
    current: Element | None = element
    while current is not None:
        if (language := current.get(XML_LANG)) is not None:
            return language
        current = current.getparent()
    return ""


def children(document: Document, tags: Collection[str]) -> Iterator[tuple[Element, Element | None]]:
    """Each element with one of the tags: first alone, and then with each child in turn.

    A child is dropped from the tree once it has been handled.
    """
    parser = Parser("start", tags)
    container: Element | None = None

    def drain(parent: Element, keep_last: bool) -> Iterator[tuple[Element, Element]]:
        for child in parent[:-1] if keep_last else parent[:]:
            if _DEEP_CHILD(child):
                document.refuse(limits.too_deep(child.sourceline))
            else:
                yield parent, child
            child.clear()
            parent.remove(child)

    def take() -> Iterator[tuple[Element, Element | None]]:
        nonlocal container
        for element in parser.elements():
            if container is not None and container in element.iterancestors():
                continue
            if container is not None:
                yield from drain(container, keep_last=False)
            container = element
            yield element, None
        if container is not None:
            yield from drain(container, keep_last=True)

    try:
        for text in clean_text(document):
            parser.feed(text)
            yield from take()
        parser.close()
    except ReadError:
        yield from take()
        # Anything after the last child shows that it is whole.
        if container is not None and len(container) and _is_closed(container[-1]):
            yield from drain(container, keep_last=False)
        raise
    yield from take()
    if container is not None:
        yield from drain(container, keep_last=False)


_DEEP_CHILD = etree.XPath("*" + "/*" * (limits.DEPTH - 2))
_is_closed = etree.XPath("boolean(following::node())")


def inner_xml(element: Element) -> str:
    """The content, in exclusive canonical form."""
    parts = [escape(element.text or "")]
    for child in element:
        parts += (
            etree.tostring(child, method="c14n", exclusive=True).decode(),
            escape(child.tail or ""),
        )
    return "".join(parts)
