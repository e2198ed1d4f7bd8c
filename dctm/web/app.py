"""The routes of the pages."""

import io
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

import anyio
import jinja2
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import Route

from dctm import writers
from dctm.core import wording
from dctm.core.findings import ignore
from dctm.rdf import sparql
from dctm.rdf.namespaces import abbreviate
from dctm.rdf.records import Description
from dctm.rdf.terms import plain
from dctm.stores.answers import QueryError
from dctm.stores.embedded import FINDINGS, REPORT
from dctm.web import pages
from dctm.web.index import PAGE_SIZE, SearchIndex
from dctm.web.indexing import FACETS
from dctm.web.negotiation import GRAPH_TYPES, best_type
from dctm.web.pool import PAGE_ROWS, ROWS, QueryJob, QueryPool
from dctm.web.protocol import SparqlEndpoint

_SECURITY_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; "
    "img-src data:; form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Vary": "Accept",
}
_SYNTAXES = {media_type: each.replace("rdf", "rdfxml") for media_type, each in GRAPH_TYPES.items()}
_RDF_PAGE_SIZE, _MOST_FILTERS = 1000, 20


class Site(NamedTuple):
    """What is served: a store, the IRIs of its graphs by role, and the search index."""

    name: str
    store: Path
    roles: dict[str, list[str]]
    index_file: Path


def _page_number(request: Request) -> int:
    text = request.query_params.get("page", "1")
    return max(1, int(text)) if text.isascii() and text.isdecimal() and len(text) < 9 else 1


def _rdf_type(request: Request) -> str | None:
    """Return the media type if RDF is wanted, by `format` or by the Accept header, or None."""
    if syntax := request.query_params.get("format"):
        for media_type, name in _SYNTAXES.items():
            if name == syntax:
                return media_type
        raise HTTPException(400, f"The formats are {', '.join(dict.fromkeys(_SYNTAXES.values()))}.")
    chosen = best_type(request.headers.get("accept", ""), ["text/html", *_SYNTAXES])
    return chosen if chosen in _SYNTAXES else None


class _Pages:
    """The handlers of the routes that people browse."""

    def __init__(self, site: Site, endpoint: SparqlEndpoint) -> None:
        self._site, self._endpoint, self._index = site, endpoint, SearchIndex(site.index_file)
        self._index_lock = anyio.Lock()
        self._templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
            autoescape=True,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._templates.globals |= {
            "site": site.name,
            "has_report": (site.store / REPORT).exists(),
            "address": pages.address,
            "count_noun": wording.count_noun,
            "size": PAGE_SIZE,
        }

    def _html(self, request: Request, name: str, status: int = 200, **values: Any) -> Response:
        def link(drop: tuple[str, str] | None = None, **changes: object) -> str:
            """Return this page's address with other parameters, and again from its first page."""
            pairs = request.query_params.multi_items()
            kept = [(key, value) for key, value in pairs if key != "page" and (key, value) != drop]
            return "?" + urlencode(list(dict.fromkeys([*kept, *changes.items()])))

        template = self._templates.get_template(name)
        text = template.render(link=link, page=_page_number(request), **values)
        return HTMLResponse(text, status, _SECURITY_HEADERS)

    def _answer(self, request: Request, name: str, page: pages.Page | None) -> Response:
        """Return a page as HTML by the template `name`, or as RDF if that is wanted."""
        if not page:
            raise HTTPException(404, "Nothing here has this id.")
        if not (media_type := _rdf_type(request)):
            return self._html(request, name, **page.values)
        groups: dict[str, Description] = {}
        for s, p, o, _ in page.statements:
            groups.setdefault(s, Description(s, [])).statements.append((s, p, o, ""))
        stream, syntax = io.BytesIO(), _SYNTAXES[media_type]
        text = writers.render(list(groups.values()), syntax, ignore)
        writers.write_joined(writers.start_document(stream, syntax), [text])
        headers = _SECURITY_HEADERS | {"Access-Control-Allow-Origin": "*"}
        return Response(stream.getvalue(), 200, headers, media_type)

    def _search(self, request: Request) -> Response:
        text = request.query_params.get("q", "")
        pairs = request.query_params.multi_items()
        chosen = tuple((facet, key) for facet, key in pairs if facet in FACETS)[:_MOST_FILTERS]
        results = self._index.search(text, chosen, _page_number(request))
        labelled = [(pair, self._index.label(*pair)) for pair in chosen]
        values = {"text": text, "results": results, "chosen": labelled, "pairs": chosen}
        return self._answer(request, "search.html", pages.Page(values, pages.titles(results.hits)))

    def _resource(self, request: Request) -> Response:
        key, number = request.query_params.get("id", ""), _page_number(request)
        if (node := self._index.node(key)) and node.is_record:
            record = pages.record_page(self._index, node, number)
            return self._answer(request, "record.html", record)
        facet = "agent" if request.url.path.endswith("agent") else "subject"
        size = _RDF_PAGE_SIZE if _rdf_type(request) else PAGE_SIZE
        page = pages.references_page(self._index, facet, key, number, size)
        return self._answer(request, "references.html", page)

    async def look_up(self, request: Request) -> Response:
        """Answer a search, or show a record, an agent or a subject."""
        async with self._index_lock:  # off the event loop, so that queries go on meanwhile
            work = self._search if request.url.path == "/" else self._resource
            return await anyio.to_thread.run_sync(work, request)

    async def query(self, request: Request) -> Response:
        """Show the query form and, if a query is given, the first rows of its answer."""
        saved, parameters = sparql.saved_queries(), request.query_params
        text = parameters.get("query") or saved.get(parameters.get("saved", ""), "")
        examples = {name: each.partition("\n")[0].lstrip("# ") for name, each in saved.items()}
        values: dict[str, Any] = {"text": text or saved["top-creators"], "examples": examples}
        try:
            if text:
                graphs = self._endpoint.default_graphs(text)
                _, (names, rows) = await self._endpoint.run(QueryJob(text, ROWS, graphs))
                values["download"] = f"sparql?{urlencode({'query': text})}"
                values |= {"names": names, "is_cut": len(rows) > PAGE_ROWS}
                values["rows"] = [[_cell(term) for term in row] for row in rows[:PAGE_ROWS]]
        except QueryError as error:
            return self._html(request, "query.html", error.status, error=str(error), **values)
        return self._html(request, "query.html", **values)

    async def report(self, request: Request) -> Response:
        """Send the build's quality report, or its findings as CSV."""
        name = FINDINGS if request.url.path.endswith(".csv") else REPORT
        if not (path := self._site.store / name).exists():
            raise HTTPException(404, "There is no quality report. dctm build makes one.")
        return FileResponse(path, headers=_SECURITY_HEADERS)

    async def error(self, request: Request, error: Exception) -> Response:
        """Show an HTTP error as a page."""
        assert isinstance(error, HTTPException)
        return self._html(request, "error.html", error.status_code, message=error.detail)


def _cell(term: str) -> pages.Value:
    text = plain(term) if term else ""
    is_ours = term[:1] == "<" and abbreviate(text) == text
    return pages.Value(abbreviate(text), pages.address("record", text) if is_ours else "")


def application(site: Site, pool: QueryPool) -> Starlette:
    """Return the ASGI application that serves a site."""
    endpoint = SparqlEndpoint(pool, site.roles)
    handlers = _Pages(site, endpoint)
    methods = ["GET", "POST", "OPTIONS", "PUT", "DELETE", "PATCH"]
    routes = [
        *(Route(path, handlers.look_up) for path in ("/", "/record", "/agent", "/subject")),
        *(Route(path, handlers.report) for path in ("/report", "/findings.csv")),
        Route("/query", handlers.query),
        Route("/sparql", endpoint.respond, methods=methods),
    ]
    return Starlette(routes=routes, exception_handlers={HTTPException: handlers.error})
