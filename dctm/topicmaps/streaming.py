"""Writes a map that arrives in parts, each of them a small map of its own."""

from collections.abc import Callable
from typing import IO, NamedTuple

from dctm import writers
from dctm.findings import Notify
from dctm.records import Description, split_lines
from dctm.topicmaps import xtm2_writer
from dctm.topicmaps.model import Association, Identity, Topic, TopicMap
from dctm.topicmaps.rdf import RdfForm
from dctm.topicmaps.relabelling import relabel

_Key = tuple[Identity, str]


class Part(NamedTuple):
    described: list[tuple[_Key, str]]
    mentioned: list[tuple[_Key, str]]
    """Topics that have nothing but one identifier here. Another part may describe them."""
    associations: str


def render(topic_map: TopicMap, syntax: str, notify: Notify) -> Part:
    """A settled map as XTM 2.1, or as its RDF form in an RDF syntax."""
    topic: Callable[[Topic], str]
    association: Callable[[Association], str]
    if syntax == "xtm":
        xtm = xtm2_writer.XtmWriter(topic_map, notify)
        topic, association, separator = xtm.topic, xtm.association, ""
    else:
        form, writer = RdfForm(topic_map), writers.WRITERS[syntax]
        topic = lambda each: writer.render(form.topic(each), notify)  # noqa: E731
        association = lambda each: writer.render(form.association(each), notify)  # noqa: E731
        separator = writer.separator
    part = Part([], [], separator.join(sorted(map(association, topic_map.associations))))
    for each in sorted(topic_map.topics, key=lambda each: each.identities[0]):
        described = each.names or each.occurrences or each.types or len(each.identities) > 1
        (part.described if described else part.mentioned).append((each.identities[0], topic(each)))
    return part


def render_constructed(triples: str, syntax: str, notify: Notify) -> Part:
    """In an RDF syntax, the N-Triples that queries constructed."""

    def write(subject: str, text: str) -> str:
        if syntax in ("nt", "nq"):
            return text
        return writers.WRITERS[syntax].render(Description(subject, split_lines(text)), notify)

    topics, associations = relabel(triples)
    described = [((Identity.ITEM_IDENTIFIER, node), write(node, text)) for node, text in topics]
    return Part(described, [], write("", associations))


class MapWriter:
    """Joins parts, so that a topic which many of them share is written once."""

    def __init__(self, stream: IO[bytes], syntax: str, head: TopicMap, notify: Notify) -> None:
        """`head` is the first part, and gives the map's own reifier and item identifiers."""
        if syntax == "xtm":
            header = xtm2_writer.XtmWriter(head, notify).header()
            self._joiner = writers.Joiner(stream, header, "", xtm2_writer.FOOTER)
        else:
            self._joiner = writers.joiner(stream, syntax)
            self._joiner.add(writers.render([RdfForm(head).head()], syntax, notify))
        # Hashes only, since this grows with the map.
        self._written: set[int] = set()
        self._mentioned: dict[_Key, str] = {}
        self.add(render(head, syntax, notify))

    def add(self, part: Part) -> None:
        written = self._written
        for key, text in part.described:
            if hash(text) not in written:
                self._joiner.add(xtm2_writer.without_id(text) if hash(key) in written else text)
                written.update((hash(text), hash(key)))
                self._mentioned.pop(key, None)
        self._mentioned.update(pair for pair in part.mentioned if hash(pair[0]) not in written)
        self._joiner.add(part.associations)

    def finish(self) -> None:
        for text in self._mentioned.values():
            self._joiner.add(text)
        self._joiner.finish()
