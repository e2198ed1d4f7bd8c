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
from dctm.stores.embedded import REPORT
from dctm.web import pages
from dctm.web.index import PAGE, Index
from dctm.web.indexing import FACETS
from dctm.web.negotiation import GRAPH_TYPES, best
from dctm.web.pool import PAGE_ROWS, ROWS, Job, QueryPool
from dctm.web.protocol import Protocol

_SAFE = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; "
    "img-src data:; form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Vary": "Accept",
}
_SYNTAXES = {media_type: each.replace("rdf", "rdfxml") for media_type, each in GRAPH_TYPES.items()}
_RDF_PAGE = 1000


class Site(NamedTuple):
    name: str
    store: Path
    roles: dict[str, list[str]]
    index_file: Path


def _page_number(request: Request) -> int:
    text = request.query_params.get("page", "1")
    return max(1, int(text)) if text.isascii() and text.isdecimal() and len(text) < 9 else 1


def _rdf_type(request: Request) -> str | None:
    """The media type, if RDF is wanted: by `format`, or by the Accept header."""
    if syntax := request.query_params.get("format"):
        if not (found := [each for each, name in _SYNTAXES.items() if name == syntax]):
            raise HTTPException(
                400, f"The formats are {', '.join(dict.fromkeys(_SYNTAXES.values()))}."
            )
        return found[0]
    chosen = best(request.headers.get("accept", ""), ["text/html", *_SYNTAXES])
    return chosen if chosen in _SYNTAXES else None


class _Pages:
    def __init__(self, site: Site, protocol: Protocol) -> None:
        self._site, self._protocol, self._index = site, protocol, Index(site.index_file)
        self._turn = anyio.Lock()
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
            "size": PAGE,
        }

    def _html(self, request: Request, name: str, status: int = 200, **values: Any) -> Response:
        def link(drop: tuple[str, str] | None = None, **changes: object) -> str:
            """This page's address, with other parameters, and again from its first page."""
            kept = [p for p in request.query_params.multi_items() if p[0] != "page" and p != drop]
            return "?" + urlencode(list(dict.fromkeys([*kept, *changes.items()])))

        text = self._templates.get_template(name).render(
            link=link, page=_page_number(request), **values
        )
        return HTMLResponse(text, status, _SAFE)

    def _answer(self, request: Request, name: str, page: pages.Page | None) -> Response:
        if not page:
            raise HTTPException(404, "Nothing here has this id.")
        if not (media_type := _rdf_type(request)):
            return self._html(request, name, **page.values)
        groups: dict[str, Description] = {}
        for s, p, o, _ in page.statements:
            groups.setdefault(s, Description(s, [])).statements.append((s, p, o, ""))
        stream, syntax = io.BytesIO(), _SYNTAXES[media_type]
        text = writers.render(list(groups.values()), syntax, ignore)
        writers.write_joined(writers.joiner(stream, syntax), [text])
        return Response(
            stream.getvalue(), 200, _SAFE | {"Access-Control-Allow-Origin": "*"}, media_type
        )

    def _search(self, request: Request) -> Response:
        text = request.query_params.get("q", "")
        chosen = tuple(each for each in request.query_params.multi_items() if each[0] in FACETS)[
            :20
        ]
        found = self._index.search(text, chosen, _page_number(request))
        labelled = [(pair, self._index.label(*pair)) for pair in chosen]
        values = {"text": text, "found": found, "chosen": labelled, "pairs": chosen}
        return self._answer(request, "search.html", pages.Page(values, pages.titles(found.hits)))

    def _thing(self, request: Request) -> Response:
        key, number = request.query_params.get("id", ""), _page_number(request)
        if (node := self._index.node(key)) and node.is_record:
            return self._answer(
                request, "record.html", pages.record_page(self._index, node, number)
            )
        facet = "agent" if request.url.path.endswith("agent") else "subject"
        size = _RDF_PAGE if _rdf_type(request) else PAGE
        page = pages.references_page(self._index, facet, key, number, size)
        return self._answer(request, "references.html", page)

    async def look_up(self, request: Request) -> Response:
        async with self._turn:  # off the event loop, so that queries go on meanwhile
            work = self._search if request.url.path == "/" else self._thing
            return await anyio.to_thread.run_sync(work, request)

    async def query(self, request: Request) -> Response:
        saved = sparql.saved_queries()
        text = request.query_params.get("query") or saved.get(
            request.query_params.get("saved", ""), ""
        )
        examples = {name: each.partition("\n")[0].lstrip("# ") for name, each in saved.items()}
        graphs = self._site.roles.get(sparql.wanted_graph(text), [])
        values: dict[str, Any] = {"text": text or saved["top-creators"], "examples": examples}
        try:
            if text:
                _, (names, rows) = await self._protocol.run(Job(text, ROWS, graphs))
                asked = [
                    ("query", text),
                    *(("default-graph-uri", each) for each in graphs if "# graph:" in text),
                ]
                values |= {
                    "names": names,
                    "is_cut": len(rows) > PAGE_ROWS,
                    "download": f"sparql?{urlencode(asked)}",
                }
                values["rows"] = [[_cell(term) for term in row] for row in rows[:PAGE_ROWS]]
        except QueryError as error:
            return self._html(request, "query.html", error.status, error=str(error), **values)
        return self._html(request, "query.html", **values)

    async def report(self, request: Request) -> Response:
        name = "findings.csv" if request.url.path.endswith(".csv") else REPORT
        if not (path := self._site.store / name).exists():
            raise HTTPException(404, "There is no quality report. dctm build makes one.")
        return FileResponse(path, headers=_SAFE)

    async def error(self, request: Request, error: Exception) -> Response:
        assert isinstance(error, HTTPException)
        return self._html(request, "error.html", error.status_code, message=error.detail)


def _cell(term: str) -> pages.Value:
    text = plain(term) if term else ""
    is_ours = term[:1] == "<" and abbreviate(text) == text
    return pages.Value(abbreviate(text), pages.address("record", text) if is_ours else "")


def application(site: Site, pool: QueryPool) -> Starlette:
    protocol = Protocol(pool, site.roles)
    shown = _Pages(site, protocol)
    methods = ["GET", "POST", "OPTIONS", "PUT", "DELETE", "PATCH"]
    routes = [
        *(Route(path, shown.look_up) for path in ("/", "/record", "/agent", "/subject")),
        *(Route(path, shown.report) for path in ("/report", "/findings.csv")),
        Route("/query", shown.query),
        Route("/sparql", protocol.respond, methods=methods),
    ]
    return Starlette(routes=routes, exception_handlers={HTTPException: shown.error})
