"""Runs a user's query on a local store, which it can neither change nor leave."""

import re
from collections.abc import Sequence

import pyoxigraph as ox

from dctm.core.errors import DctmError
from dctm.rdf import sparql
from dctm.rdf.namespaces import KNOWN_PREFIXES

Answer = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples


class QueryError(DctmError):
    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status


def _fault(query: str) -> SyntaxError | None:
    """An empty store is the only parser that Oxigraph offers."""
    try:
        ox.Store().query(query, prefixes=KNOWN_PREFIXES)
    except SyntaxError as error:
        return error
    except (OSError, RuntimeError):
        pass
    return None


def answer(
    store: ox.Store,
    query: str,
    default: Sequence[str],
    dataset: tuple[Sequence[str], Sequence[str]] | None = None,
) -> Answer:
    """`default` is the default graph, unless the query or `dataset` names another."""
    harmless = sparql.without("service", query)
    if harmless != query and (error := _fault(harmless)):
        if "SERVICE" in sparql.keywords(query) or not _fault(
            re.sub("(?i)servicx( *silent)?", "GRAPH", harmless)
        ):
            raise QueryError("SERVICE is refused: a query cannot reach other servers", 403)
        raise _explained(query, error)
    has_from = (bare := sparql.without("from", harmless)) != harmless and _fault(bare)
    try:
        if has_from and not dataset:
            return store.query(query, prefixes=KNOWN_PREFIXES)
        graphs = [[ox.NamedNode(iri) for iri in each] for each in dataset or [default]]
        return store.query(
            query,
            prefixes=KNOWN_PREFIXES,
            default_graph=[*graphs[0]],
            named_graphs=[*graphs[1]] if dataset else None,
        )
    except SyntaxError as error:
        raise _explained(query, error) from None
    except ValueError as error:
        raise QueryError(f"a graph's name is no IRI: {error}") from None


def _explained(query: str, error: SyntaxError) -> QueryError:
    if sparql.form(query) in sparql.UPDATES:
        return QueryError("updates are refused: only queries are run", 403)
    cause = " ".join(str(error).split())
    if match := re.match(r"error at (\d+):(\d+): (.*)", cause):
        expected = match[3] if len(match[3]) < 120 else "something else was expected"
        return QueryError(
            f"the query has an error at line {match[1]}, column {match[2]}: {expected}"
        )
    return QueryError(f"the query has an error: {cause}")
