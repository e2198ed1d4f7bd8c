"""A store behind a SPARQL endpoint: where its services are, and requests to them."""

import json
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, cast
from urllib.parse import urlsplit
from urllib.request import Request

import requests
from SPARQLWrapper import POST, SPARQLWrapper

from dctm.core.errors import DctmError
from dctm.core.wording import clip, printable
from dctm.io.network import (
    CREDENTIALS,
    Connection,
    PassingError,
    ServerError,
    passing,
    split_address,
    status_of,
)
from dctm.rdf import sparql

RESULTS, TRIPLES = "application/sparql-results+json", "text/turtle, application/n-triples;q=0.9"

# The usual paths of Oxigraph, Fuseki, Virtuoso and GraphDB, below the store's own address.
_QUERY = ("/sparql", "/query", "/sparql-auth", "")
_UPDATE = ("/update", "/sparql-auth", "/statements", "/sparql", "")
_GRAPH_STORE = ("/store", "/data", "/sparql-graph-crud-auth", "/rdf-graphs/service")
_SERVICE = re.compile(f"(?:{'|'.join(filter(None, {*_QUERY, *_UPDATE, *_GRAPH_STORE}))})?/?$")

_Content = tuple[bytes, str]
"""The body of a reply, and its media type."""


class RefusedError(ServerError):
    """A request that the store refused for good, with the HTTP status that it gave."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class EndpointOptions:
    """How to reach a store. The address of a service that is not given is looked for."""

    url: str
    query_url: str | None = None
    update_url: str | None = None
    graph_store_url: str | None = None
    timeout: float = 300
    retries: int = 5


class _Wrapper(SPARQLWrapper):
    """SPARQLWrapper, used only to build a request, which dctm sends itself.

    SPARQLWrapper would install its Digest handler for the whole process, follow a redirect to any
    host, and guess the form of a query wrongly. It has no public way to build a request without
    sending it, so this class alone calls its private method, and a test holds what that gives.
    """

    def request(self, text: str, form: str) -> Request:
        """Return the POST request for a query or an update, whose first keyword is `form`."""
        self.queryString, self.queryType = text, form
        self.setMethod(POST)
        self.setOnlyConneg(True)
        return self._createRequest()


def _read_reply(url: str, reply: requests.Response) -> _Content:
    """Return what a reply holds, or raise its error. Any 2xx is success, whatever it holds."""
    status = reply.status_code
    if 200 <= status < 300:
        # Virtuoso gives what it has so far when a query runs out of time.
        if reply.headers.get("X-SQL-State") == "S1TAT":
            raise PassingError("the store ran out of time, and gave only part of the result")
        return reply.content, reply.headers.get("Content-Type", "")
    without_tags = re.sub("<[^>]*>(?=.*</)", " ", reply.text[:2000])
    said = printable(clip(" ".join(without_tags.split()), 300))
    cause = f"{status_of(reply)}: {CREDENTIALS if status in (401, 403) else said}"
    if status in (408, 429, 502, 503, 504) or (status == 500 and "Error S" not in said):
        raise passing(reply, cause)
    raise RefusedError(f"{url}: {cause}", status)


class Endpoint:
    """A remote store, with its services for queries, updates and the Graph Store Protocol."""

    def __init__(self, options: EndpointOptions, say: Callable[[str], None]) -> None:
        self._options = options
        self._connection = Connection(options.url, options.timeout, options.retries, say)
        self.url = self._connection.url
        self._root = _SERVICE.sub("", self.url, 1)
        for url in filter(None, (options.query_url, options.update_url, options.graph_store_url)):
            address, _ = split_address(url)
            if urlsplit(address).hostname != urlsplit(self.url).hostname:
                raise DctmError("the addresses of one store must all be on the endpoint's host")

    def close(self) -> None:
        self._connection.close()

    def _post(self, url: str, data: bytes, headers: dict[str, str], **parameters: str) -> _Content:
        url, arguments = split_address(url)
        params = [*(arguments or self._connection.arguments), *parameters.items()]
        read = partial(_read_reply, url)
        return self._connection.request(
            "POST", url, read, data=data, headers=headers, params=params
        )

    def _post_sparql(self, url: str, text: str, form: str, accept: str, **dataset: str) -> _Content:
        request = _Wrapper(url).request(text, form)
        headers = {"Content-Type": request.headers["Content-type"], "Accept": accept}
        return self._post(url, cast(bytes, request.data), headers, **dataset)

    def _find_service(
        self, given: str | None, urls: Iterable[str], probe: Callable[[str], object]
    ) -> str:
        """Return the first address that answers the probe, trying only `given` if there is one.

        If none does, a refusal to let us in says most, and is raised.
        """
        refusals: list[RefusedError] = []
        for url in [given] if given else dict.fromkeys(urls):
            try:
                probe(url)
                return url
            except RefusedError as error:
                refusals.append(error)
        raise min(refusals, key=lambda error: error.status not in (401, 403))

    @cached_property
    def query_url(self) -> str:
        """The address that answers queries, which is looked for on first use."""

        def probe(url: str) -> None:
            content, _ = self._post_sparql(url, "ASK {}", "ASK", RESULTS)
            if b'"head"' not in content[:1000] or b"<html" in content[:1000].lower():
                raise RefusedError(f"{url}: it is no SPARQL endpoint; check the address", 404)

        urls = (self.url, *(self._root + path for path in _QUERY))
        return self._find_service(self._options.query_url, urls, probe)

    def find_update_url(self, scratch: str) -> str:
        """Return the address that takes updates, by dropping the graph `scratch`."""
        urls = (self._root + path for path in _UPDATE)
        text = f"DROP SILENT GRAPH <{scratch}>"
        return self._find_service(self._options.update_url, urls, partial(self.update, text=text))

    def find_graph_store_url(self, graph: str, triples: bytes) -> str:
        """Return the Graph Store's address, by adding triples that are to be there anyway."""
        urls = (self._root + path for path in _GRAPH_STORE)
        given = self._options.graph_store_url
        return self._find_service(given, urls, lambda url: self.add(url, graph, triples))

    def query(self, text: str, graph: str | None = None) -> _Content:
        """Run a query, and return the answer and its media type."""
        form = sparql.form(text)
        if form in sparql.UPDATES:
            raise DctmError("this is an update, and only queries are run")
        accept = TRIPLES if form in ("CONSTRUCT", "DESCRIBE") else RESULTS
        dataset = {"default-graph-uri": graph} if graph else {}
        return self._post_sparql(self.query_url, text, form or "SELECT", accept, **dataset)

    def select(self, text: str) -> list[dict[str, Any]]:
        """Run a SELECT query, and return its rows as SPARQL's JSON has them."""
        with suppress(ValueError, KeyError, TypeError):
            content, _ = self.query(text)
            return list(json.loads(content, strict=False)["results"]["bindings"])
        raise ServerError(f"{self.url}: its answer is cut off, or is not SPARQL's JSON; try again")

    def count(self, pattern: str, what: str = "*") -> int:
        """Return `COUNT(what)` over the matches of a graph pattern."""
        rows = self.select(f"SELECT (COUNT({what}) AS ?n) WHERE {{ {pattern} }}")
        return int(rows[0]["n"]["value"]) if rows else 0

    def has(self, pattern: str) -> bool:
        """Whether a graph pattern has any match."""
        return bool(self.select(f"SELECT ?s WHERE {{ {pattern} }} LIMIT 1"))

    def update(self, url: str, text: str) -> None:
        self._post_sparql(url, text, "INSERT", "*/*")

    def add(self, url: str, graph: str, triples: bytes) -> None:
        """Add N-Triples to a graph, by the Graph Store Protocol."""
        # N-Triples is Turtle too, and every store takes that.
        self._post(url, triples, {"Content-Type": "text/turtle; charset=utf-8"}, graph=graph)


def in_graph(graph: str | None) -> str:
    """Return the pattern for all triples of a named graph or, with None, of the default one."""
    return f"GRAPH <{graph}> {{ ?s ?p ?o }}" if graph else "?s ?p ?o"
