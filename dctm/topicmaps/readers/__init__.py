"""Topic Maps readers: one module a syntax, found through `MAP_READERS`.

A reader adds what a file says to a `TopicMap`, and leaves the merging of duplicates to
`merging.settle`. What several of them share is here too: `tokens` for CTM and LTM, and `loading`
for files that include others.
"""

from dctm.sources.document import Document
from dctm.topicmaps.model import TopicMap
from dctm.topicmaps.readers import ctm, jtm, ltm, xtm
from dctm.topicmaps.readers.loading import MapLoader, MapReader

MAP_READERS: dict[str, MapReader] = {
    "xtm": xtm.read,
    "xtm2": xtm.read,
    "xtm1": xtm.read,
    "ctm": ctm.read,
    "ltm": ltm.read,
    "jtm": jtm.read,
    "jtm1": jtm.read,
}


def read_map(document: Document, syntax: str, topic_map: TopicMap) -> None:
    """Read a file, and those that it includes, into a map."""
    MapLoader(document, MAP_READERS).read(document, syntax, topic_map)
