"""Writers of RDF and of records: one module a syntax. Topic maps have `topicmaps.writers`.

The RDF syntaxes are found through `WRITERS`; `oai_dc`, `dkabm` and `table` hold only records. A
writer turns descriptions into text, and neither reads input nor opens a file.

Workers render batches to text, and the coordinator only joins it. Oxigraph's serialisers cannot be
joined so, and they lower the case of language tags; rdflib's rewrite numbers.
"""

from collections.abc import Callable, Iterable
from itertools import groupby
from operator import itemgetter
from typing import IO, NamedTuple

from dctm.core.findings import Notify
from dctm.rdf.records import Description, split_lines
from dctm.writers import jsonld, ntriples, rdfxml, turtle


class SyntaxWriter(NamedTuple):
    """How to write an RDF syntax: each description, and what stands round and between them."""

    render: Callable[[Description, Notify], str]
    header: str = ""
    separator: str = ""
    footer: str = ""
    has_graphs: bool = False


WRITERS = {
    "ttl": SyntaxWriter(turtle.render_turtle, turtle.HEADER),
    "trig": SyntaxWriter(turtle.render_trig, turtle.HEADER, has_graphs=True),
    "nt": SyntaxWriter(ntriples.render_triples),
    "nq": SyntaxWriter(ntriples.render_quads, has_graphs=True),
    "rdfxml": SyntaxWriter(rdfxml.render, rdfxml.HEADER, footer=rdfxml.FOOTER),
    "jsonld": SyntaxWriter(jsonld.render, jsonld.HEADER, ",\n", jsonld.FOOTER, has_graphs=True),
}


def render(descriptions: list[Description], syntax: str, notify: Notify) -> str:
    """Return descriptions as a piece of a document, without its header and footer."""
    writer = WRITERS[syntax]
    return writer.separator.join([writer.render(each, notify) for each in descriptions])


def render_flat(triples: str, syntax: str, notify: Notify) -> str:
    """Return N-Triples as a piece of a document, sorted and without repeats.

    They may come in any order, but must have no blank nodes.
    """
    lines = sorted(dict.fromkeys(triples.split("\n")[:-1]))  # a set would lose their runs
    if syntax in ("nt", "nq"):
        return "\n".join([*lines, ""])
    if syntax in ("ttl", "trig"):
        return turtle.render_sorted(lines)
    groups = groupby(split_lines("\n".join([*lines, ""])), itemgetter(0))
    return render([Description(subject, list(each)) for subject, each in groups], syntax, notify)


class Joiner:
    """Makes one document of rendered pieces."""

    def __init__(self, stream: IO[bytes], header: str, separator: str, footer: str) -> None:
        self._stream = stream
        self._separator = separator
        self._footer = footer
        self._started = False
        stream.write(header.encode())

    def add(self, text: str) -> None:
        if text:
            self._stream.write((self._separator + text if self._started else text).encode())
            self._started = True

    def finish(self) -> None:
        self._stream.write(self._footer.encode())


def start_document(stream: IO[bytes], syntax: str) -> Joiner:
    """Start a document in an RDF syntax, and return the `Joiner` that takes its pieces."""
    writer = WRITERS[syntax]
    return Joiner(stream, writer.header, writer.separator, writer.footer)


def write_joined(joiner: Joiner, texts: Iterable[str]) -> None:
    """Write a whole document from its pieces."""
    for text in texts:
        joiner.add(text)
    joiner.finish()
