"""Every triple of a remote graph, or an error. Servers cut results short without a word."""

import hashlib
from collections.abc import Iterator
from typing import IO, Any

from dctm.core.progress import Progress
from dctm.io.network import ServerError
from dctm.rdf import iris
from dctm.rdf.terms import literal
from dctm.stores.endpoint import Endpoint, in_graph
from dctm.stores.graphs import graph_names

_PAGE = 100_000


def default_graph(endpoint: Endpoint, role: str = "dc") -> str | None:
    """The graph that `dctm load` fills by default, if the store has it."""
    graph = graph_names(None)[role]
    return graph if endpoint.has(in_graph(graph)) else None


def _pattern(endpoint: Endpoint, graph: str | None) -> str:
    if (graph := graph or default_graph(endpoint)) or endpoint.has(in_graph(None)):
        return in_graph(graph)
    return "{ SELECT DISTINCT ?s ?p ?o WHERE { GRAPH ?g { ?s ?p ?o } } }"


def term(value: dict[str, Any]) -> str:
    """Of SPARQL's JSON, in which Virtuoso still says `typed-literal`."""
    text = value["value"]
    if value["type"] == "uri":
        return f"<{iris.locator(text, 'file:///')}>"
    if value["type"] == "bnode":
        return f"_:b{text.encode().hex()}"
    return literal(str(text), value.get("xml:lang", ""), value.get("datatype", ""))


def _pages(endpoint: Endpoint, select: str, total: int) -> Iterator[list[dict[str, Any]]]:
    """A page is as long as the server lets it be."""
    offset = 0
    while offset < total and (rows := endpoint.select(f"{select} LIMIT {_PAGE} OFFSET {offset}")):
        offset += len(rows)
        yield rows


def download(endpoint: Endpoint, graph: str | None, stream: IO[bytes], progress: Progress) -> None:
    """As N-Triples."""
    iris.check_option("graph", graph)
    pattern = _pattern(endpoint, graph)
    if not (total := endpoint.count(pattern)):
        raise ServerError(
            f"{endpoint.url}: {f'<{graph}>' if graph else 'it'} has no triples; see --graph"
        )
    plain = f"SELECT ?s ?p ?o WHERE {{ {pattern} }}"
    # Sorting is slow, and Virtuoso allows it only in a subquery, so it is the second try.
    for select in (plain, f"SELECT ?s ?p ?o WHERE {{ {{ {plain} ORDER BY ?s ?p ?o }} }}"):
        progress.start("Fetching", total)
        stream.seek(0)
        stream.truncate()
        seen, blanks, rows, pages = set[int](), (set[str](), set[str]()), 0, 0
        for page in _pages(endpoint, select, total):
            for row in page:
                triple = [term(row[name]) for name in "spo"]
                line = f"{' '.join(triple)} .\n".encode(errors="replace")
                seen.add(int.from_bytes(hashlib.blake2b(line, digest_size=7).digest()))
                stream.write(line)
                for found, node in zip(blanks, triple[::2], strict=True):
                    if node[0] == "_":
                        found.add(node)
            rows, pages = rows + len(page), pages + 1
            progress.advance(len(page))
        # A default graph that is the union of others may count a triple twice.
        distinct = f"{{ SELECT DISTINCT ?s ?p ?o WHERE {{ {pattern} }} }}"
        if rows == total and (len(seen) == total or len(seen) == endpoint.count(distinct)):
            if pages > 1:
                _check_blank_nodes(endpoint, pattern, blanks)
            if endpoint.count(pattern) == total:
                return
    raise ServerError(
        f"{endpoint.url}: it has {total:,} triples, but gave {len(seen):,}, or changed meanwhile; "
        "try again, raise its limit on results, or export a file"
    )


def _check_blank_nodes(endpoint: Endpoint, pattern: str, blanks: tuple[set[str], set[str]]) -> None:
    """A label need mean the same only within one answer."""
    if not any(blanks):
        return
    counts = [
        endpoint.count(f"{pattern} FILTER (isBlank({v}))", f"DISTINCT {v}") for v in ("?s", "?o")
    ]
    if counts != [len(each) for each in blanks]:
        raise ServerError(
            f"{endpoint.url}: it renames blank nodes from page to page, so they cannot be joined; "
            "raise its limit on results, or export a file"
        )
