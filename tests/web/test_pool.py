from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.web.client import TITLES, ask

pytestmark = pytest.mark.slow


ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }"


def test_a_query_past_a_limit_is_stopped_while_others_are_served(server):
    url, process = server
    with ThreadPoolExecutor() as threads:
        endless = threads.submit(ask, url, ENDLESS)
        assert (ask(url, TITLES).ok, requests.get(url).ok) == (True, True)
        assert (
            endless.result().status_code,
            "stopped at the limit of 2 s" in endless.result().text,
        ) == (503, True)
    assert all(each.cpu_percent(0.1) < 50 for each in process.children())
    assert ask(url, "SELECT * { ?a ?b ?c . ?d ?e ?f }").status_code == 413
