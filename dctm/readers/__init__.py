"""One module a format, found through one table."""

from collections.abc import Callable, Iterable

from dctm.readers import oai, rdftext, rdfxml
from dctm.readers.document import Document
from dctm.records import Fragment, Version

Reader = Callable[[Document], Iterable[tuple[Fragment, Version | None]]]

READERS: dict[str, Reader] = {
    "ttl": rdftext.read_turtle,
    "trig": rdftext.read_turtle,
    "nt": rdftext.read_nquads,
    "nq": rdftext.read_nquads,
    "jsonld": rdftext.read_jsonld,
    "rdfxml": rdfxml.read,
    "rdfxml-node": rdfxml.read_single_node,
    "oai": oai.read,
}
