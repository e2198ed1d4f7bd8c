"""Chooses a media type by an Accept header."""

import re
from collections.abc import Iterable

RESULT_TYPES = {
    "application/sparql-results+json": "srj",
    "application/sparql-results+xml": "srx",
    "text/csv": "csv",
    "text/tab-separated-values": "tsv",
    "application/json": "srj",
    "application/xml": "srx",
}
GRAPH_TYPES = {
    "text/turtle": "ttl",
    "application/n-triples": "nt",
    "application/rdf+xml": "rdf",
    "application/ld+json": "jsonld",
    "text/n3": "ttl",
}


def best_type(accept: str, offered: Iterable[str]) -> str | None:
    """Return the offered media type that an Accept header wants most, or None.

    The most specific range gives a type its weight, and the first of the heaviest wins.
    """
    weights = {}
    for part in (accept.strip() or "*/*").lower().split(","):
        match = re.search(r";\s*q\s*=\s*(\d(?:\.\d*)?)", part)
        weights[part.partition(";")[0].strip()] = float(match[1]) if match else 1.0

    def weight(media_type: str) -> tuple[float, int]:
        ranges = (media_type, media_type.partition("/")[0] + "/*", "*/*")
        return next(((weights[r], -n) for n, r in enumerate(ranges) if r in weights), (0, 0))

    chosen = max(offered, key=weight)
    quality, _ = weight(chosen)
    return chosen if quality else None
