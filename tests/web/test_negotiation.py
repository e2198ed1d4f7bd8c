import pytest

from tests.web.client import TITLES, ask

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (TITLES, "text/csv;q=0.2, text/tab-separated-values", "text/tab-separated-values"),
        (TITLES, "text/html, application/xml;q=0.9, */*;q=0.8", "application/xml"),
        ("DESCRIBE <urn:x>", "*/*", "text/turtle"),
        ("DESCRIBE <urn:x>", "application/ld+json", "application/ld+json"),
        (TITLES, "image/png", "text/plain"),
    ],
)
def test_content_negotiation(url, query, accept, expected):
    reply = ask(url, query, accept)
    assert (reply.headers["Content-Type"].partition(";")[0], reply.status_code) == (
        expected,
        406 if accept == "image/png" else 200,
    )
