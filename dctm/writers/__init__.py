"""RDF writers: one module a syntax, found through one table.

Workers render batches to text, and the coordinator only joins it. Oxigraph's serialisers cannot
be joined so, and they lower the case of language tags; rdflib's rewrite numbers.
"""

from collections.abc import Callable, Iterable
from itertools import groupby
from operator import itemgetter
from typing import IO, NamedTuple

from dctm.core.findings import Notify
from dctm.rdf.records import Description, split_lines
from dctm.writers import jsonld, ntriples, rdfxml, turtle


class Syntax(NamedTuple):
    render: Callable[[Description, Notify], str]
    header: str = ""
    separator: str = ""
    footer: str = ""
    has_graphs: bool = False


WRITERS = {
    "ttl": Syntax(turtle.render_turtle, turtle.HEADER),
    "trig": Syntax(turtle.render_trig, turtle.HEADER, has_graphs=True),
    "nt": Syntax(ntriples.render_triples),
    "nq": Syntax(ntriples.render_quads, has_graphs=True),
    "rdfxml": Syntax(rdfxml.render, rdfxml.HEADER, footer=rdfxml.FOOTER),
    "jsonld": Syntax(jsonld.render, jsonld.HEADER, ",\n", jsonld.FOOTER, has_graphs=True),
}


def render(descriptions: list[Description], syntax: str, notify: Notify) -> str:
    writer = WRITERS[syntax]
    return writer.separator.join([writer.render(each, notify) for each in descriptions])


def render_flat(triples: str, syntax: str, notify: Notify) -> str:
    """N-Triples without blank nodes, in any order and with repeats."""
    lines = sorted(set(triples.split("\n")[:-1]))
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


def joiner(stream: IO[bytes], syntax: str) -> Joiner:
    writer = WRITERS[syntax]
    return Joiner(stream, writer.header, writer.separator, writer.footer)


def write_joined(joiner: Joiner, texts: Iterable[str]) -> None:
    """Write a whole document from its pieces."""
    for text in texts:
        joiner.add(text)
    joiner.finish()
