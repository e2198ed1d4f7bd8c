"""The meta and link elements of a web page."""

import re
from collections.abc import Iterator
from dataclasses import replace
from html.parser import HTMLParser

from dctm.core import limits
from dctm.core.errors import NotMetadataError
from dctm.crosswalks.crosswalk import selector
from dctm.crosswalks.fields import dcmi_scheme
from dctm.rdf import iris
from dctm.rdf.records import Fragment
from dctm.readers.record_builder import RecordBuilder
from dctm.sources.document import Document

_Element = tuple[str, dict[str, str], int]
"""A tag, its attributes, and its line."""
_USUAL_PREFIXES = {"dc": "dc", "dcterms": "dcterms", "dct": "dcterms"}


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
    for tag, attributes, line in elements:
        is_link = tag == "link"
        if not (text := attributes.get("href" if is_link else "content", "").strip()):
            continue
        language = attributes.get("xml:lang") or attributes.get("lang", "")
        meta_name = attributes.get("name") or attributes.get("property", "")
        for name in attributes.get("rel", "").split() if is_link else [meta_name]:
            prefix, rest = [*re.split("[.:]", name.strip(), maxsplit=1), ""][:2]
            if selector(name) not in document.options.crosswalk.fields:
                if prefix.lower() not in prefixes or not rest:
                    continue
                name = f"{prefixes[prefix.lower()]}.{rest}"
            scheme = dcmi_scheme(written := attributes.get("scheme", ""))
            if written and not scheme:
                message = f"the scheme {written} is not DCMI's, and is not read"
                document.tally("skipped-markup", message, line)
            for field in document.fields(name, text, line):
                field = replace(field, scheme=field.scheme or scheme, iri=field.iri or is_link)
                value = iris.resolve(text, base) if is_link and base else text.replace("\r\n", "\n")
                record.add_field(field, value, line, language)
    return record.finish()
