"""Writers of whole maps: one module a syntax, found through `MAP_WRITERS`.

A writer takes a settled `TopicMap`, yields its text in a fixed order, and reports what the syntax
cannot hold. They share `naming`, for ids and prefixes, and `losses`, for those reports. XTM 2.1 and
the RDF form can be written in parts, by `dctm.topicmaps.streaming`.
"""

from collections.abc import Callable, Iterable
from functools import partial

from dctm.core.findings import Notify
from dctm.topicmaps.model import TopicMap
from dctm.topicmaps.writers import ctm, cxtm, jtm, ltm, xtm1, xtm2

MAP_WRITERS: dict[str, Callable[[TopicMap, Notify], Iterable[str]]] = {
    "xtm2": xtm2.write_2_0,
    "xtm1": xtm1.write,
    "ctm": ctm.write,
    "ltm": ltm.write,
    "jtm": partial(jtm.write, "1.1"),
    "jtm1": partial(jtm.write, "1.0"),
    "cxtm": cxtm.write,
}
