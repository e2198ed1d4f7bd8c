"""Tells a file's format from its content."""

import re

import pyoxigraph as ox

from dctm.core.errors import NotMetadataError, ReadError
from dctm.core.syntaxes import by_extension
from dctm.crosswalks.structure import NestedCrosswalk, is_for
from dctm.rdf.namespaces import DC, RDF
from dctm.readers.crosswalked.tablesets import table_files
from dctm.readers.tables.table import best_separator
from dctm.sources.document import Document
from dctm.sources.files import TABLE_SUFFIXES
from dctm.sources.xmlrecords import RECORD_START

_NAME = r"(?:[^\W\d][\w.-]*:)?[^\W\d][\w.-]*"
_XML = re.compile(rf"<[?!]|<{_NAME}(?:\s+{_NAME}\s*=|/>\s*$)")
# "<a>" may also start Turtle, but that has no end tags and no attributes.
_BARE_TAG = re.compile(rf"<{_NAME}\s*>(?s:.*?)(?:</{_NAME}\s*>|<{_NAME}\s+{_NAME}\s*=)")
_TRIPLE = re.compile(r"<[^\s<>]*>\s+(?:<\w+:[^\s<>]*/[^\s<>]*>|a)\s")
_PROLOGUE = re.compile(
    r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+", re.S | re.I
)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)([^<>]*)")
_DUBLIN_CORE = re.compile(
    r"purl\.(?:oclc\.)?org/(?:dc|metadata/dublin_core)|<dublin_core[\s>]|dspace/dim|/xoai", re.I
)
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
    |(?:[=^]\s*)?[^\s,]+\s+(?:isa\s|ako\s|-\s*"|-\s*[\w:.-]+\s*:\s*"|[\w.-]+\s*:\s+["<\d].*[;.]\s*\n)""",
    re.VERBOSE,
)
_SIGNATURES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"\xd0\xcf\x11\xe0": "an old Office file; save a workbook as .xlsx or CSV",
    b"PK\x03\x04": "an Office or OpenDocument file; save a workbook as .xlsx or CSV",
}
_ISO_2709 = re.compile(rb"(?:\xef\xbb\xbf)?\s*[\d ]{5}[ -~]{19}(?:\w{3}\d{9})+\x1e")
_MARC_LINES = re.compile(r"(?:\d{3} (?:.. ?)?\*.*\s+(?: {4}.*\s+)*){2}")
_DKABM = re.compile(r"biblstandard\.dk/abm/namespace/dkabm/|bs\.dk/standards/#dkabm")


def sniff(document: Document) -> str:
    """The name of the reader for a document."""
    if document.source.is_workbook:
        return "xlsx"
    raw = next(document.source.chunks(), b"")
    if raw.startswith(b"SQLite format 3\0") or (
        document.source.neighbours and table_files(document)
    ):
        return "tables"
    if _ISO_2709.match(raw):
        return (
            "danmarc2"
            if re.match(rb"[^\x1e]*\x1e..\x1f", raw) and raw[24:27] < b"010"
            else "marc21"
        )
    head, suffix = document.head(), document.source.path.suffix.lower()
    start, named = head.lstrip(), by_extension(suffix)
    # What is named as metadata should be that, also in a folder where much else is skipped.
    fault = ReadError if named or suffix in (*TABLE_SUFFIXES, ".xlsx") else NotMetadataError
    if not start and named not in ("ctm", "ltm"):  # those may be empty
        raise fault("the file is empty; export or fetch it again")
    sample = start[:4096]
    if kind := next(
        (kind for signature, kind in _SIGNATURES.items() if raw.startswith(signature)), None
    ):
        raise fault(f"it is a binary file: {kind}")
    if len(re.findall("[\x00-\x08\x0e-\x19\x1c-\x1f]", sample)) > 3 + len(sample) / 50:
        raise fault("it is a binary file, and no metadata that dctm knows; check the path")
    if _XML.match(start) or (_BARE_TAG.match(start) and not _TRIPLE.match(start)):
        return (
            "html"
            if suffix in (".html", ".htm") and "OAI-PMH " not in start[:2000]
            else _xml_format(start, document.options.crosswalk.nested)
        )
    if _MARC_LINES.match(start):
        return "danmarc2"
    if _JSON.match(start):
        if named == "jtm" or re.search(r'"item_type"\s*:', head):
            return "jtm"
        if '"@' in head:
            return "jsonld"
        raise NotMetadataError("it is JSON with no JSON-LD keyword in it; give it a @context")
    if suffix in TABLE_SUFFIXES:
        return "csv"
    if named in ("ctm", "ltm"):
        return named
    return _text_format(document, start, named)


def _text_format(document: Document, start: str, named: str | None) -> str:
    body = start[_skip(_COMMENTS, start) :]
    if not named and _LTM.match(start):
        return "ltm"
    if not named and _CTM.match(body) and not re.match(r"@|(?:prefix|base)\s", body, re.IGNORECASE):
        return "ctm"
    if _TURTLE.match(body) or named in ("ttl", "trig", "nt", "nq"):
        return "nq" if named == "nq" and body[:1] in "<_" else _line_format(body, named)
    if best_separator(start, document.options.crosswalk)[0] > 1:
        return "csv"
    if re.search(r"<meta\s", start, re.IGNORECASE):
        return "html"
    if named in ("xtm", "xtm1", "xtm2", "rdfxml"):
        raise ReadError(f"it is named as XML, but starts with {start[:20]!r}; see --from", 1)
    raise NotMetadataError(
        "it is text, but not RDF, a table or a topic map; if it is one, say so with --from"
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


def _xml_format(text: str, own: NestedCrosswalk | None) -> str:
    root = _ROOT.match(text, _skip(_PROLOGUE, text))
    if not root:
        raise ReadError("the XML is cut off or broken before its first element; fetch it again", 1)
    name, attributes = root.groups()

    def has(element: str) -> bool:
        return bool(re.search(rf"<(?:[\w.-]+:)?(?:{element})[\s>]", text))

    if name == "topicMap" or ("topicmaps.org/xtm/" in text and has("topicMap")):
        return "xtm"
    if name == "RDF":
        return "rdfxml"
    if (
        name == "OAI-PMH"
        or RECORD_START.search(text)
        or (has("ListRecords|GetRecord") and not has("RDF"))
    ):
        return "oai"
    if own and is_for(own, text):
        return "xml"
    if _DKABM.search(text) and has("record|metadata"):
        return "dkabm"
    if name in ("ead", "lido", "lidoWrap") or has("archdesc|lidoRecID"):
        return "ead" if name == "ead" or has("archdesc") else "lido"
    if has("datafield|controlfield") and has("record") and not has("RDF"):
        return "danmarc2" if re.search(r"""datafield[^<>]*tag=["']00""", text) else "marc21"
    if name.lower() in ("html", "head", "meta", "link") or text[:14].lower() == "<!doctype html":
        return "html"
    if name == "package" and has("metadata"):
        return "opf"
    if has("RDF") or (
        RDF in attributes
        and (name == "Description" or re.search(r":(?:about|nodeID)\b", attributes))
    ):
        return "rdfxml"
    if _DUBLIN_CORE.search(text):
        return "xml"
    if has(r"dc:\w+"):
        raise ReadError(
            f'it does not declare the prefix dc; add xmlns:dc="{DC}"',
            1,
        )
    namespace = re.search(r"""xmlns(?::[\w.-]+)?\s*=\s*["']([^"']+)""", attributes)
    raise NotMetadataError(
        f"it is XML with the root <{name}>{f' ({namespace[1]})' if namespace else ''}, but no "
        "Dublin Core; a crosswalk can map it"
    )
