import pytest
import requests

import dctm
from tests.web.client import serving

pytestmark = pytest.mark.slow


def test_it_listens_only_on_loopback(server):
    assert {each.laddr.ip for each in server[1].net_connections() if each.status == "LISTEN"} == {
        "127.0.0.1"
    }


def test_a_store_is_served_too(folder):
    dctm.load(folder / "out", store=folder / "store")
    url, running = serving(folder, "store")
    with running as process:
        assert (
            "Fyret i storm" in requests.get(url + "?q=storm").text,
            requests.get(url + "report").ok,
        ) == (True, True)
        process.terminate()
        process.wait(30)
