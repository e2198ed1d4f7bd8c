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

_USUAL_PREFIXES = {"dc": "dc", "dcterms": "dcterms", "dct": "dcterms"}


class _Page(HTMLParser):
    """It builds no tree, so no page is too deep or too broken for it."""

    def __init__(self) -> None:
        super().__init__()
        self.elements: list[tuple[str, dict[str, str], int]] = []
        self.size = 0
        self._in_body = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._in_body |= tag == "body"
        if tag in ("meta", "link", "base"):
            attributes = {name: value or "" for name, value in attrs}
            if self._in_body or "about" in attributes:  # there RDFa may speak of anything
                attributes.pop("property", None)
            self.elements.append((tag, attributes, self.getpos()[0]))
            self.size += sum(map(len, attributes.values()))


def read(document: Document) -> Iterator[tuple[Fragment, None]]:
    page, line = _Page(), 1
    for text in document.text():
        page.feed(text)
        line = page.getpos()[0]
        if max(len(page.rawdata), page.size) > limits.RECORD_BYTES:
            raise limits.too_large(line)
    if fragment := _build(document, page.elements):
        yield fragment, None
    else:
        raise NotMetadataError("it is a web page with no Dublin Core meta elements in it")
    if re.match(r"<(?:meta|link)\b", page.rawdata, re.IGNORECASE):
        document.report("unreadable", "the file is cut off in a meta element; fetch it again", line)


def _build(document: Document, elements: list[tuple[str, dict[str, str], int]]) -> Fragment | None:
    prefixes, base = dict(_USUAL_PREFIXES), document.options.base or ""
    for tag, attributes, _ in elements:
        rel, href = attributes.get("rel", "").lower(), attributes.get("href", "").strip()
        if rel.startswith("schema.") and "purl.org/dc/" in href.lower():
            prefixes.setdefault(rel[7:], "dcterms" if "/terms" in href else "dc")
        elif tag == "base" or (rel == "canonical" and not base):
            base = href if iris.SCHEME.match(href) else base
    record = RecordBuilder(document, 1)
    for tag, attributes, line in elements:
        is_link = tag == "link"
        names = (
            attributes.get("rel", "").split()
            if is_link
            else [attributes.get("name") or attributes.get("property", "")]
        )
        text = attributes.get("href" if is_link else "content", "").strip()
        for name in names if text else ():
            prefix, rest = [*re.split("[.:]", name.strip(), maxsplit=1), ""][:2]
            if selector(name) not in document.options.crosswalk.fields:
                if prefix.lower() not in prefixes or not rest:
                    continue
                name = f"{prefixes[prefix.lower()]}.{rest}"
            scheme = dcmi_scheme(written := attributes.get("scheme", ""))
            if written and not scheme:
                document.tally(
                    "skipped-markup", f"the scheme {written} is not DCMI's, and is not read", line
                )
            for field in document.fields(name, text, line):
                field = replace(field, scheme=field.scheme or scheme, iri=field.iri or is_link)
                value = iris.resolve(text, base) if is_link and base else text.replace("\r\n", "\n")
                record.add_field(
                    field, value, line, attributes.get("xml:lang") or attributes.get("lang", "")
                )
    return record.finish()
