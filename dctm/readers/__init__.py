"""One module a format, found through one table."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path

from dctm.readers import contexts, html, oai, opf, rdftext, rdfxml, table, wrapped
from dctm.readers.crosswalk import Crosswalk, load
from dctm.readers.document import Document, ReadOptions
from dctm.records import Fragment, Version

Reader = Callable[[Document], Iterable[tuple[Fragment, Version | None]]]

READERS: dict[str, Reader] = {
    "ttl": rdftext.read_turtle,
    "trig": rdftext.read_turtle,
    "nt": rdftext.read_nquads,
    "nq": rdftext.read_nquads,
    "jsonld": rdftext.read_jsonld,
    "rdfxml": rdfxml.read,
    "oai": oai.read,
    "oai_dc": oai.read,
    "xml": wrapped.read,
    "opf": opf.read,
    "html": html.read,
    "csv": table.read_delimited,
    "xlsx": table.read_workbook,
}


def read_options(
    syntax: str | None = None,
    base: str | None = None,
    source: str | None = None,
    encoding: str | None = None,
    split: str | None = None,
    crosswalk: str | PathLike[str] | None = None,
    context: str | PathLike[str] | None = None,
) -> ReadOptions:
    """With the files that they name loaded."""
    mapped = load(Path(crosswalk)) if crosswalk else Crosswalk()
    given = contexts.load(Path(context)) if context else None
    return ReadOptions(syntax, base, source, encoding, split, mapped, given)
