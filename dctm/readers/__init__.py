"""One module a format, found through one table."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from urllib.parse import quote

from dctm.core.errors import DctmError, ReadError
from dctm.core.findings import Finding, is_loss
from dctm.core.lazy import Functions
from dctm.core.syntaxes import RDF_SYNTAXES
from dctm.rdf.records import Fragment, Statement, Version
from dctm.readers import contexts
from dctm.readers.crosswalk import Crosswalk, load
from dctm.readers.document import Document, ReadOptions
from dctm.readers.sniffing import sniff
from dctm.readers.sources import file_source

Reader = Callable[[Document], Iterable[tuple[Fragment, Version | None]]]

READERS: Functions[Reader] = Functions(
    __name__,
    {
        "ttl": "rdftext.read_turtle",
        "trig": "rdftext.read_turtle",
        "nt": "rdftext.read_nquads",
        "nq": "rdftext.read_nquads",
        "jsonld": "rdftext.read_jsonld",
        "rdfxml": "rdfxml.read",
        "oai": "oai.read",
        "oai_dc": "oai.read",
        "xml": "wrapped.read",
        "dkabm": "dkabm.read",
        "danmarc2": "sectors.read_marc",
        "marc21": "sectors.read_marc",
        "ead": "sectors.read_ead",
        "lido": "sectors.read_lido",
        "tables": "database.read",
        "opf": "opf.read",
        "html": "html.read",
        "csv": "table.read_delimited",
        "xlsx": "table.read_workbook",
    },
)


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
    mapped = load(crosswalk) if crosswalk else Crosswalk()
    given = contexts.load(Path(context)) if context else None
    return ReadOptions(syntax, base, source, encoding, split, mapped, given)


def read_rdf_file(path: Path) -> list[Statement]:
    """Shapes or an ontology, of which a part is no use: any fault is an error."""

    def notify(finding: Finding) -> None:
        if is_loss(finding):
            raise DctmError(str(finding))

    # The number 0 keeps its blank nodes apart from those of the data.
    document = Document(file_source(path, str(path)), 0, ReadOptions(), notify)
    document.base = "file:///" + quote(path.name)
    try:
        if (syntax := sniff(document)) not in RDF_SYNTAXES:
            raise ReadError("it is not RDF; for a DCTAP table, use --profile")
        return [s for fragment, _ in READERS[syntax](document) for s in fragment.statements]
    except ReadError as error:
        document.refuse(error)
        raise
