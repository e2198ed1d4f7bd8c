"""Writes a map that arrives in parts, each of them a small map of its own."""

from collections.abc import Callable
from typing import IO, NamedTuple

from dctm import writers
from dctm.core.findings import Notify
from dctm.rdf.records import Description, split_lines
from dctm.topicmaps.constructed import ConstructedMap, TopicTexts
from dctm.topicmaps.model import Association, Identity, Topic, TopicMap
from dctm.topicmaps.rdf import RdfForm
from dctm.topicmaps.writers import xtm2
from dctm.topicmaps.writers.naming import in_order


class RenderedPart(NamedTuple):
    """A part of a map as text: its topics one by one, and its associations."""

    described: TopicTexts
    mentioned: TopicTexts
    """Topics that have nothing but one identifier here. Another part may describe them."""
    associations: str


def _key(topic: Topic) -> str:
    """Return a topic's key, which is the node that `ConstructedMap` would give it, if any."""
    kind, iri = topic.identities[0]
    return f"<{iri}>" if kind is Identity.SUBJECT_IDENTIFIER else f"{kind.name} {iri}"


def render(topic_map: TopicMap, syntax: str, notify: Notify) -> RenderedPart:
    """Render a settled map as XTM 2.1, or as its RDF form in an RDF syntax."""
    topic: Callable[[Topic], str]
    association: Callable[[Association], str]
    if syntax == "xtm":
        xtm = xtm2.XtmWriter(topic_map, notify)
        topic, association, separator = xtm.topic, xtm.association, ""
    else:
        form, writer = RdfForm(topic_map), writers.WRITERS[syntax]
        topic = lambda each: writer.render(form.topic(each), notify)  # noqa: E731
        association = lambda each: writer.render(form.association(each), notify)  # noqa: E731
        separator = writer.separator
    part = RenderedPart([], [], separator.join(sorted(map(association, topic_map.associations))))
    for each in in_order(topic_map.topics):
        described = each.names or each.occurrences or each.types or len(each.identities) > 1
        (part.described if described else part.mentioned).append((_key(each), topic(each)))
    return part


def render_constructed(triples: str, syntax: str, notify: Notify) -> RenderedPart:
    """Render the N-Triples that queries constructed, as `render` does a settled map."""

    def write(subject: str, text: str) -> str:
        if syntax in ("nt", "nq"):
            return text
        return writers.WRITERS[syntax].render(Description(subject, split_lines(text)), notify)

    if syntax == "xtm":
        return RenderedPart(*ConstructedMap(triples).as_xtm(notify))
    topics, associations = ConstructedMap(triples).as_triples()
    return RenderedPart(
        [(node, write(node, text)) for node, text in topics], [], write("", associations)
    )


class MapWriter:
    """Joins parts, so that a topic which many of them share is written once."""

    def __init__(self, stream: IO[bytes], syntax: str, head: TopicMap, notify: Notify) -> None:
        """Write the header and `head`, the part with the map's reifier and item identifiers."""
        if syntax == "xtm":
            header = xtm2.XtmWriter(head, notify).header()
            self._joiner = writers.Joiner(stream, header, "", xtm2.FOOTER)
        else:
            self._joiner = writers.start_document(stream, syntax)
            self._joiner.add(writers.render([RdfForm(head).head()], syntax, notify))
        # Hashes only, since this grows with the map.
        self._written: set[int] = set()
        self._mentioned: dict[str, str] = {}
        self.add(render(head, syntax, notify))

    def add(self, part: RenderedPart) -> None:
        """Write what is new in a part, and hold back the topics that it only mentions."""
        written = self._written
        for key, text in part.described:
            if hash(text) not in written:
                self._joiner.add(xtm2.without_id(text) if hash(key) in written else text)
                written.update((hash(text), hash(key)))
                self._mentioned.pop(key, None)
        self._mentioned |= {key: text for key, text in part.mentioned if hash(key) not in written}
        self._joiner.add(part.associations)

    def finish(self) -> None:
        """Write the topics that no part described, and the footer."""
        for text in self._mentioned.values():
            self._joiner.add(text)
        self._joiner.finish()
