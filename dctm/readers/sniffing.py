"""Tells a file's format from its content."""

import re

import pyoxigraph as ox

from dctm.errors import ReadError
from dctm.namespaces import RDF
from dctm.readers.document import Document
from dctm.readers.oai import RECORD_START
from dctm.syntaxes import by_extension

_NAME = r"(?:[^\W\d][\w.-]*:)?[^\W\d][\w.-]*"
_XML = re.compile(rf"<[?!]|<{_NAME}(?:\s+{_NAME}\s*=|/>\s*$)")
# "<a>" may also start Turtle, but that has no end tags and no attributes.
_BARE_TAG = re.compile(rf"<{_NAME}\s*>(?s:.*?)(?:</{_NAME}\s*>|<{_NAME}\s+{_NAME}\s*=)")
_TRIPLE = re.compile(r"<[^\s<>]*>\s+(?:<\w+:[^\s<>]*/[^\s<>]*>|a)\s")
_PROLOGUE = re.compile(
    r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+", re.S | re.I
)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)([^<>]*)")
_COMMENTS = re.compile(r"(?:\s+|#[^\n\r]*)*+")
_JSON = re.compile(r"""\{\s*["}]|\[\s*(?:\{|\]\s*$)""")
_TURTLE = re.compile(
    r"@prefix|@base|(?:prefix\s+\S*:\s*|base\s+|graph\s+)<|<[^<>\n]*>|_:|[\[({]\s*(?:[<\]]|a\s|\w*:\w)",
    re.IGNORECASE,
)


_LTM = re.compile(
    r"""/\*|@"|\#(?:VERSION|PREFIX|TOPICMAP|BASEURI|INCLUDE|MERGEMAP)\s+["~\w]
    |\[[\w.:-]+\s*(?:\]\s*(?:[\[{]|$)|[=@%]\s*"|:\s)|[\w.:-]+\(\s*[\w.-]+\s*:[^)]*\)\s*[\[{]""",
    re.VERBOSE,
)
_CTM = re.compile(
    r"""%(?:prefix|version|encoding|include|mergemap)\s|def\s+[\w.-]+\s*\(
    |(?:[=^]\s*)?\S+\s+(?:isa\s|ako\s|-\s*"|-\s*[\w:.-]+\s*:\s*"|[\w.-]+\s*:\s+["<\d])""",
    re.VERBOSE,
)


class NotMetadataError(ReadError):
    """The file is in no format that dctm reads. In a folder, that need not be a fault."""


def sniff(document: Document) -> str:
    """The name of the reader for a document."""
    head = document.head()
    start = head.lstrip()
    named = by_extension(document.source.path.suffix)
    if not start and named not in ("ctm", "ltm"):  # those may be empty
        raise NotMetadataError("the file is empty; export or fetch it again")
    sample = start[:4096]
    if len(re.findall("[\x00-\x08\x0e-\x19\x1c-\x1f]", sample)) > 3 + len(sample) / 50:
        raise NotMetadataError(
            "it is a binary file, not RDF, OAI-PMH or a topic map; check the path"
        )
    if _XML.match(start) or (_BARE_TAG.match(start) and not _TRIPLE.match(start)):
        return _xml_format(start)
    if _JSON.match(start):
        if named == "jtm" or re.search(r'"item_type"\s*:', head):
            return "jtm"
        if '"@' in head:
            return "jsonld"
        raise NotMetadataError("it is JSON with no JSON-LD keyword in it; give it a @context")
    body = start[_skip(_COMMENTS, start) :]
    if named in ("ctm", "ltm"):
        return named
    if not named:
        if _LTM.match(start):
            return "ltm"
        if _CTM.match(body) and not re.match(r"@|(?:prefix|base)\s", body, re.IGNORECASE):
            return "ctm"
    if _TURTLE.match(body) or named in ("ttl", "trig", "nt", "nq"):
        return "nq" if named == "nq" and body[:1] in "<_" else _line_format(body, named)
    if named in ("xtm", "xtm1", "xtm2", "rdfxml"):
        raise ReadError(f"it is named as XML, but starts with {start[:20]!r}; see --from", 1)
    raise NotMetadataError(
        "it is text, but not RDF, OAI-PMH or a topic map; if it is one, say so with --from"
    )


def _skip(pattern: re.Pattern[str], text: str) -> int:
    return match.end() if (match := pattern.match(text)) else 0


def _line_format(text: str, named: str | None) -> str:
    """N-Quads has a parser of its own, which after an error goes on at the very next line."""
    lines = [line for line in text.splitlines()[:200] if line.strip() and line.lstrip()[0] != "#"]
    good = []
    for line in lines:
        try:
            good += list(ox.parse(line, ox.RdfFormat.N_QUADS, lenient=True))
        except SyntaxError:
            if line.lstrip().lower().startswith(("@", "prefix", "base")):
                return "ttl"
    if any(not isinstance(quad.graph_name, ox.DefaultGraph) for quad in good):
        return "nq"
    return "nq" if len(good) > 0.9 * len(lines) and named not in ("ttl", "trig") else "ttl"


def _xml_format(text: str) -> str:
    root = _ROOT.match(text, _skip(_PROLOGUE, text))
    if not root:
        raise ReadError("the XML is cut off or broken before its first element; fetch it again", 1)
    name, attributes = root.groups()
    if name == "topicMap" or (
        "topicmaps.org/xtm/" in text and re.search(r"[<:]topicMap[\s>]", text)
    ):
        return "xtm"
    if name == "RDF":
        return "rdfxml"
    if name == "OAI-PMH" or RECORD_START.search(text):
        return "oai"
    if name.lower() == "html":
        raise NotMetadataError(
            "it is a web page, not RDF, OAI-PMH or a topic map; check what was saved"
        )
    if re.search(r"<(?:[\w.-]+:)?RDF[\s>]", text):
        return "rdfxml"
    if RDF in attributes and (
        name == "Description" or re.search(r":(?:about|nodeID)\b", attributes)
    ):
        return "rdfxml-node"
    if re.search(r"<(?:[\w.-]+:)?(?:ListRecords|GetRecord)[\s>]", text):
        return "oai"
    raise NotMetadataError(f"it is XML with the root <{name}>, but not RDF/XML, OAI-PMH or XTM")
