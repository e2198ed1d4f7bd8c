"""The query operation of the SPARQL 1.1 Protocol."""

from typing import Any
from urllib.parse import parse_qsl

import anyio
import pyoxigraph as ox
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response

from dctm.core.errors import DctmError
from dctm.rdf import iris
from dctm.stores.answers import QueryError
from dctm.stores.graphs import missing_graph, wanted_role
from dctm.web.negotiation import GRAPH_TYPES, best_type
from dctm.web.pool import PROCESSES, QueryJob, QueryPool

_HEADERS = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Methods": "GET, POST, OPTIONS",
    "Access-Control-Allow-Headers": "Accept, Content-Type",
    "X-Content-Type-Options": "nosniff",
    "Vary": "Accept",
}
_LONGEST_QUERY = 2**20
_READ_ONLY = "this endpoint is read-only: updates are refused"
_FORMATS = """SPARQL_Results_JSON SPARQL_Results_XML SPARQL_Results_CSV SPARQL_Results_TSV Turtle
    N-Triples RDF_XML JSON-LD"""


class SparqlEndpoint:
    """The SPARQL endpoint, which answers queries and refuses updates."""

    def __init__(self, pool: QueryPool, roles: dict[str, list[str]]) -> None:
        self._pool, self._roles = pool, roles
        self._turns = anyio.CapacityLimiter(PROCESSES)

    def default_graphs(self, query: str) -> list[str]:
        """Return the graphs that a query is for: the records', or those that its comment names."""
        try:
            role = wanted_role(query)
        except DctmError as error:
            raise QueryError(str(error)) from None
        if not (graphs := self._roles.get(role, [])) and role != "dc":
            raise QueryError(str(missing_graph("this site", role)))
        return graphs

    async def run(self, job: QueryJob) -> tuple[str, Any]:
        """Run a query in the pool, once one of its processes is free."""
        run = self._pool.run
        return await anyio.to_thread.run_sync(run, job, limiter=self._turns, abandon_on_cancel=True)

    async def respond(self, request: Request) -> Response:
        """Answer a request to `/sparql`, with any error as plain text."""
        try:
            return await self._respond(request)
        except QueryError as error:
            allow = {"Allow": "GET, POST, OPTIONS"} if error.status == 405 else {}
            return PlainTextResponse(f"{error}\n", error.status, _HEADERS | allow)

    async def _respond(self, request: Request) -> Response:
        if request.method == "OPTIONS":
            return Response(status_code=204, headers=_HEADERS)
        if request.method not in ("GET", "HEAD", "POST"):
            raise QueryError(_READ_ONLY, 405)
        pairs, accept = request.query_params.multi_items(), request.headers.get("accept", "")
        if request.method == "POST":
            pairs += await _posted(request)

        def all_of(name: str) -> list[str]:
            return [value for key, value in pairs if key == name]

        if all_of("update"):
            raise QueryError(_READ_ONLY, 403)
        if not pairs and request.method != "POST":
            return self._description(request, accept)
        if len(queries := all_of("query")) != 1:
            raise QueryError("give exactly one query, as the parameter query")
        dataset = all_of("default-graph-uri"), all_of("named-graph-uri")
        default = [] if any(dataset) else self.default_graphs(queries[0])
        job = QueryJob(queries[0], accept, default, dataset if any(dataset) else None)
        media_type, content = await self.run(job)
        return Response(content, 200, _HEADERS, media_type)

    def _description(self, request: Request, accept: str) -> Response:
        """Return the service description, or send a browser to the query page."""
        if (media_type := best_type(accept, [*GRAPH_TYPES, "text/html"])) == "text/html":
            return RedirectResponse("query", 303)
        formats = ", ".join(f"<http://www.w3.org/ns/formats/{each}>" for each in _FORMATS.split())
        names = dict.fromkeys(name for each in self._roles.values() for name in each)
        graphs = "".join(f"; sd:namedGraph [ sd:name <{name}> ] " for name in names)
        text = f"""PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>
            [] a sd:Service ; sd:endpoint <{iris.repair(str(request.url))}> ;
                sd:supportedLanguage sd:SPARQL11Query ; sd:resultFormat {formats} ;
                sd:defaultDataset [ a sd:Dataset ; sd:defaultGraph [ a sd:Graph ] {graphs} ] ."""
        media_type = media_type or "text/turtle"
        syntax = ox.RdfFormat.from_extension(GRAPH_TYPES[media_type])
        content = ox.serialize(ox.parse(text, ox.RdfFormat.TURTLE), format=syntax)
        return Response(content, 200, _HEADERS, media_type)


async def _posted(request: Request) -> list[tuple[str, str]]:
    """Return the parameters in a POST request's body."""
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > _LONGEST_QUERY:
            raise QueryError("the request is over the limit of 1 MB", 413)
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    try:
        if media_type == "application/x-www-form-urlencoded":
            return parse_qsl(body.decode(), errors="strict")
        if media_type in ("application/sparql-query", "application/sparql-update"):
            return [(media_type.rpartition("-")[2], body.decode())]
    except UnicodeError:
        raise QueryError("the query is not UTF-8") from None
    raise QueryError("post a form, or application/sparql-query", 415)
