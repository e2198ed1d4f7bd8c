import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import requests

import dctm
from tests import servers
from tests.samples import EXAMPLE, ROOT


@pytest.fixture(scope="package")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    dctm.build([EXAMPLE, ROOT / "examples/painting.ttl"], folder / "out")
    dctm.load(folder / "out", store=folder / "store")
    return folder


@pytest.fixture(scope="package")
def oxigraph(tmp_path_factory):
    with servers.oxigraph(tmp_path_factory.mktemp("oxigraph")) as url:
        yield url


@pytest.fixture(scope="package")
def virtuoso(tmp_path_factory):
    with servers.virtuoso(tmp_path_factory.mktemp("virtuoso")) as url:
        yield url


@pytest.fixture(params=["oxigraph", "virtuoso"])
def store(request, monkeypatch):
    monkeypatch.setenv("DCTM_USER", "dba")  # Virtuoso's stock account, by Digest
    monkeypatch.setenv("DCTM_PASSWORD", "dba")
    return request.getfixturevalue(request.param)


@pytest.fixture
def graph(request):
    return f"http://example.org/graph/{abs(hash(request.node.name))}"


class Proxy(BaseHTTPRequestHandler):
    """Oxigraph, with another store's paths, or behind a password, or failing."""

    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        path, _, query = self.path.partition("?")
        status, content = server.meddle(path, body) or (None, b"")
        if path not in server.paths:
            status = 404
        elif self.headers["Authorization"] != server.authorization:
            status = 401
        if not status:
            reply = requests.post(
                f"{server.store}{server.paths[path]}?{query}",
                body,
                headers={n: self.headers[n] for n in ("Content-Type", "Accept")},
            )
            status, content = reply.status_code, server.edit(reply.content)
        self.send_response(status)
        self.send_header("WWW-Authenticate", 'Basic realm="store"')
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def proxy(oxigraph, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as server:
        server.store, server.url, server.waits = (
            oxigraph,
            f"http://127.0.0.1:{server.server_port}",
            [],
        )
        server.paths = {path: path for path in ("/query", "/update", "/store")}
        server.authorization, server.meddle, server.edit = None, lambda path, body: None, bytes
        monkeypatch.setattr(
            "dctm.io.network.time", type("Time", (), {"sleep": server.waits.append})
        )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
