"""Real stores and dctm's own server, on loopback."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import requests

from tests.samples import program

VIRTUOSO = """[Database]
DatabaseFile = v.db
ErrorLogFile = v.log
LockFile = v.lck
TransactionFile = v.trx
xa_persistent_file = v.pxa
[TempDatabase]
DatabaseFile = t.db
TransactionFile = t.trx
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
NumberOfBuffers = 20000
MaxDirtyBuffers = 15000
[HTTPServer]
ServerPort = 127.0.0.1:{http}
[SPARQL]
ResultSetMaxRows = 10000
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command, folder, url):
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as server:
        try:
            for _ in range(1200):
                assert server.poll() is None, f"{command[0]} ended"
                try:
                    if requests.get(url, params={"query": "ASK {}"}, timeout=5).ok:
                        break
                except requests.RequestException:
                    pass
                time.sleep(0.1)
            yield server
        finally:
            server.kill()


@contextmanager
def oxigraph(folder):
    address = f"127.0.0.1:{free_port()}"
    with running(
        [program("oxigraph"), "serve", "--location", "data", "--bind", address],
        folder,
        f"http://{address}/query",
    ):
        yield f"http://{address}"


@contextmanager
def virtuoso(folder):
    command, port = (
        [program("virtuoso-t"), "+foreground", "+configfile", "virtuoso.ini"],
        free_port(),
    )
    (folder / "virtuoso.ini").write_text(VIRTUOSO.format(sql=free_port(), http=port))
    with running(command, folder, url := f"http://127.0.0.1:{port}/sparql"):
        yield url


def dctm(folder, name, *flags):
    """The address of `dctm serve`, and a context in which it runs."""
    url = f"http://127.0.0.1:{(port := free_port())}/"
    command = [sys.executable, "-m", "dctm", "serve", name, "--port", str(port), *flags]
    return url, running(command, folder, url + "sparql")
