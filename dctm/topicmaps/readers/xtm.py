"""Tells the versions of XTM apart."""

from dctm.sources.document import Document
from dctm.sources.xmlstream import stream_children
from dctm.topicmaps.model import XTM1, InvalidMapError, TopicMap
from dctm.topicmaps.readers.loading import MapLoader
from dctm.topicmaps.readers.xtm1 import Xtm1Reader
from dctm.topicmaps.readers.xtm2 import Xtm2Reader
from dctm.topicmaps.readers.xtm_account import XtmAccount


def read(document: Document, topic_map: TopicMap, loader: MapLoader) -> None:
    reader: Xtm1Reader | Xtm2Reader | None = None
    accounts: list[XtmAccount] = []
    try:
        for root, element in stream_children(document, ["{*}topicMap"]):
            if element is None:
                has_1_0_tag = root.tag in (f"{{{XTM1}}}topicMap", "topicMap")
                is_1_0 = has_1_0_tag and not root.get("version", "").startswith("2")
                reader = (Xtm1Reader if is_1_0 else Xtm2Reader)(document, topic_map, loader, root)
                accounts.append(XtmAccount(document.account, root, is_1_0))
            elif reader:
                reader.child(element)
                accounts[-1].child(element)
    finally:
        if isinstance(reader, Xtm1Reader):
            topic_map.reify_by_indicators(keep=False)
    if not reader:
        raise InvalidMapError("it has no <topicMap> element", 1)
    for account in accounts:
        account.finish()
    accounts[-1].count_wrapper()
