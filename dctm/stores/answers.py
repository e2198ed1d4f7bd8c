"""Runs a user's query on a local store, which it can neither change nor leave."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pyoxigraph as ox

from dctm.core.errors import DctmError
from dctm.rdf import sparql
from dctm.rdf.namespaces import KNOWN_PREFIXES
from dctm.stores.graphs import CONTENT

Answer = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples


class QueryError(DctmError):
    """A query that is wrong or refused, with the HTTP status that says so."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status


def _syntax_error(query: str) -> SyntaxError | None:
    """Return a query's syntax error, or None. An empty store is Oxigraph's only parser."""
    try:
        ox.Store().query(query, prefixes=KNOWN_PREFIXES)
    except SyntaxError as error:
        return error
    except (OSError, RuntimeError):
        pass
    return None


def graphs_for(store: ox.Store, roles: Mapping[str, list[str]], role: str) -> list[str]:
    """Return the IRIs of a store's graphs that have a role, or none.

    A file such as `crm.ttl`, loaded on its own, is in the graph of the records.
    """
    records = roles.get("dc", [])
    if role in roles or role not in CONTENT:
        return roles.get(role, [])
    return records if run_query(store, f"ASK {{ {CONTENT[role]} }}", records) else []


def run_query(
    store: ox.Store,
    query: str,
    default: Sequence[str],
    dataset: tuple[Sequence[str], Sequence[str]] | None = None,
) -> Answer:
    """Run a query, and refuse updates and SERVICE.

    `default` lists the graphs that make the default graph, unless the query or `dataset` names
    others. `dataset` is the protocol's default graphs and named graphs.
    """
    without_service = sparql.without("service", query)
    if without_service != query and (error := _syntax_error(without_service)):
        as_graph = re.sub("(?i)servicx( *silent)?", "GRAPH", without_service)
        if "SERVICE" in sparql.keywords(query) or not _syntax_error(as_graph):
            raise QueryError("SERVICE is refused: a query cannot reach other servers", 403)
        raise _explained(query, error)
    without_from = sparql.without("from", without_service)
    has_from = without_from != without_service and _syntax_error(without_from)
    try:
        if has_from and not dataset:
            return store.query(query, prefixes=KNOWN_PREFIXES)
        default_iris, named_iris = dataset or (default, ())
        graphs: list[Any] = [ox.NamedNode(iri) for iri in default_iris]
        named: list[Any] | None = [ox.NamedNode(iri) for iri in named_iris] if dataset else None
        return store.query(query, prefixes=KNOWN_PREFIXES, default_graph=graphs, named_graphs=named)
    except SyntaxError as error:
        raise _explained(query, error) from None
    except ValueError as error:
        raise QueryError(f"a graph's name is no IRI: {error}") from None


def _explained(query: str, error: SyntaxError) -> QueryError:
    if sparql.form(query) in sparql.UPDATES:
        return QueryError("updates are refused: only queries are run", 403)
    cause = " ".join(str(error).split())
    if match := re.match(r"error at (\d+):(\d+): (.*)", cause):
        line, column, detail = match.groups()
        expected = detail if len(detail) < 120 else "something else was expected"
        return QueryError(f"the query has an error at line {line}, column {column}: {expected}")
    return QueryError(f"the query has an error: {cause}")
