import psutil
import pytest

import dctm
from tests.samples import PREFIXES, ROOT
from tests.web.client import serving

MARKUP = """<javascript:alert(1)> dc:title "<script>alert(1)</script> Skumring" ; dc:identifier "javascript:alert(2)" ;
    dc:creator "<img src=x onerror=alert(3)>" ; dc:relation <javascript:alert(4)> ; dc:subject "\\"><b>bold" ."""


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "markup.ttl").write_text(PREFIXES + MARKUP)
    dctm.build([ROOT / "examples/sectors", folder / "markup.ttl"], folder / "out")
    return folder


@pytest.fixture(scope="package")
def server(folder):
    url, running = serving(folder, "out")
    with running as process:
        yield url, psutil.Process(process.pid)
        process.terminate()
        assert process.wait(30) == 0


@pytest.fixture
def url(server):
    return server[0]
