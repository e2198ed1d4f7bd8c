"""The meta and link elements of a web page."""

import re
from collections.abc import Container, Hashable, Iterator
from dataclasses import replace
from html.parser import HTMLParser

from dctm.core import limits
from dctm.core.errors import NotMetadataError
from dctm.crosswalks.crosswalk import selector
from dctm.crosswalks.fields import dcmi_scheme
from dctm.rdf import iris
from dctm.rdf.records import Fragment
from dctm.rdf.vocabulary import agent_properties
from dctm.readers.record_builder import RecordBuilder
from dctm.sources.account import Leftover, crosswalk_remedy
from dctm.sources.document import Document

_Element = tuple[str, dict[str, str], int]
"""A tag, its attributes, and its line."""
_USUAL_PREFIXES = {"dc": "dc", "dcterms": "dcterms", "dct": "dcterms"}
_READ = ("name", "property", "rel", "content", "href", "scheme", "lang", "xml:lang", "id")
_KINDS = {"personalname": "Person", "corporatename": "Organization"}
# Before HTML had the attribute scheme, qualifiers stood in the content: "(SCHEME=LCSH) Fog".
_QUALIFIER = re.compile(r"\((scheme|type|lang|language)=([^()]+)\)\s*", re.IGNORECASE)
# These tell a browser or a search engine how to handle the page, and describe nothing.
_FOR_BROWSERS = re.compile(
    r"schema\.|apple-|msapplication|(?:viewport|robots|googlebot|generator|referrer|theme-color"
    r"|color-scheme|format-detection|csrf-\w+|[\w-]*verif[\w-]*|canonical|manifest|search|next|prev"
    r"|(?:alternate )?stylesheet|[\w -]*icon|pre(?:load|connect)|[\w-]*prefetch|modulepreload)$",
    re.IGNORECASE,
)


class _PageParser(HTMLParser):
    """A parser that keeps a page's meta, link and base elements, each with its line.

    It builds no tree, so no page is too deep or too broken for it.
    """

    def __init__(self) -> None:
        super().__init__()
        self.elements: list[_Element] = []
        self.size = 0
        self._in_body = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._in_body |= tag == "body"
        if tag in ("meta", "link", "base"):
            attributes = {name: value or "" for name, value in attrs}
            if self._in_body or "about" in attributes:  # there RDFa may speak of anything
                attributes.pop("property", None)
            line, _ = self.getpos()
            self.elements.append((tag, attributes, line))
            self.size += sum(map(len, attributes.values()))


def read(document: Document) -> Iterator[tuple[Fragment, None]]:
    """Yield the one record that a web page's meta and link elements make."""
    page, line = _PageParser(), 1
    for text in document.text():
        page.feed(text)
        line, _ = page.getpos()
        if max(len(page.rawdata), page.size) > limits.RECORD_BYTES:
            raise limits.too_large(line)
    if not (fragment := _build_record(document, page.elements)):
        raise NotMetadataError("it is a web page with no Dublin Core meta elements in it")
    yield fragment, None
    if re.match(r"<(?:meta|link)\b", page.rawdata, re.IGNORECASE):
        document.report("unreadable", "the file is cut off in a meta element; fetch it again", line)


def _build_record(document: Document, elements: list[_Element]) -> Fragment | None:
    prefixes, base = dict(_USUAL_PREFIXES), document.options.base or ""
    for tag, attributes, _ in elements:
        rel, href = attributes.get("rel", "").lower(), attributes.get("href", "").strip()
        if rel.startswith("schema.") and "purl.org/dc/" in href.lower():
            prefix = rel.removeprefix("schema.")
            prefixes.setdefault(prefix, "dcterms" if "/terms" in href else "dc")
        elif tag == "base" or (rel == "canonical" and not base):
            base = href if iris.SCHEME.match(href) else base
    record = RecordBuilder(document, 1)
    for tag, attributes, line in document.account.watch(elements, _leftovers):
        text = _text(tag, attributes).replace("\r\n", "\n")
        for name in _names(tag, attributes):
            prefix, rest = [*re.split("[.:]", name, maxsplit=1), ""][:2]
            if selector(name) not in document.options.crosswalk.fields:
                if prefix.lower() not in prefixes or not rest:
                    continue
                name = f"{prefixes[prefix.lower()]}.{rest}"
            document.account.used.update(_READ)
            if text:
                value = iris.resolve(text, base) if tag == "link" and base else text
                _add_value(record, name, value, (tag, attributes, line))
    return record.finish()


def _names(tag: str, attributes: dict[str, str]) -> list[str]:
    if tag == "link":
        return attributes.get("rel", "").split()
    return [(attributes.get("name") or attributes.get("property", "")).strip()]


def _text(tag: str, attributes: dict[str, str]) -> str:
    return attributes.get("href" if tag == "link" else "content", "").strip()


def _add_value(record: RecordBuilder, name: str, text: str, element: _Element) -> None:
    """Add a value with its scheme, its language and, for an agent, the kind that its name gives."""
    (tag, attributes, line), document = element, record.document
    language = attributes.get("xml:lang") or attributes.get("lang", "")
    written = attributes.get("scheme", "")
    while match := _QUALIFIER.match(text):
        text, qualifier = text[match.end() :], match[1].lower()
        if qualifier == "scheme":
            written = match[2]
        elif qualifier == "type":
            name += f".{match[2]}"
        else:
            language = match[2]
    if not (scheme := dcmi_scheme(written)):
        document.account.count(Leftover(f"{name}/@scheme", written, line, rule="skipped-markup"))
    kind = _KINDS.get(name.rpartition(".")[2].lower())
    for field in document.fields(name, text, line):
        if record.withholds(field, name, text, line):
            continue
        if kind and field.property in agent_properties() and tag == "meta":
            record.add_agent(record.subject, field.property, text, kind, language, line)
        else:
            field = replace(field, scheme=field.scheme or scheme, iri=field.iri or tag == "link")
            record.add_field(field, text, line, language)


def _leftovers(element: _Element, used: Container[Hashable]) -> Iterator[Leftover]:
    """Yield an element's value if that was not read, and else its other attributes."""
    tag, attributes, line = element
    name = " ".join(_names(tag, attributes)) or attributes.get("itemprop", "")
    if "content" in used:
        for key, value in attributes.items():
            if key not in used:
                yield Leftover(f"{name}/@{key}", value, line, rule="skipped-markup")
    elif tag != "base" and "http-equiv" not in attributes and not _FOR_BROWSERS.match(name):
        remedy = crosswalk_remedy(name) if name and "itemprop" not in attributes else ""
        yield Leftover(name or tag, _text(tag, attributes), line, remedy)
