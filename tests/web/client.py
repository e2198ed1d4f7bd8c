"""Starts `dctm serve`, and sends it queries."""

import requests

from tests import servers

TITLES = "SELECT (COUNT(*) AS ?n) { [] dc:title [] }"


def serving(folder, name):
    return servers.dctm(folder, name, "--timeout", "2", "--max-size", "0.2")


def ask(url, query, accept="text/csv", **parameters):
    return requests.get(url + "sparql", {"query": query, **parameters}, headers={"Accept": accept})
