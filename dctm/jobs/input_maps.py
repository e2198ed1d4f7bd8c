"""The topic maps among a run's input, merged into one."""

from collections.abc import Collection, Iterator
from itertools import count

from dctm.core.errors import ReadError
from dctm.core.findings import Notify
from dctm.engine.workers import Workers
from dctm.projections.topicmap.from_map import project_back
from dctm.rdf.namespaces import DCTM
from dctm.rdf.records import Batch, Statement
from dctm.readers.rdf.addresses import claim
from dctm.sources.account import Account
from dctm.sources.document import Document
from dctm.topicmaps.merging import settle
from dctm.topicmaps.model import Identity, InvalidMapError, TopicMap
from dctm.topicmaps.rdf import from_rdf
from dctm.topicmaps.rdf_account import unread_statements
from dctm.topicmaps.readers import read_map


class InputMaps:
    """The topic maps that a run has read so far, as one. `names` gains the name of each."""

    def __init__(self, names: list[str]) -> None:
        self._merged: TopicMap | None = None
        self._names = names

    def read(self, document: Document, syntax: str) -> None:
        """Add the map in a file, or as much of it as can be read."""
        if document.url == document.options.base:  # which would give all maps the same ids
            document.url = claim(document, document.url)
        topic_map = TopicMap(document.url)
        try:
            read_map(document, syntax, topic_map)
        except InvalidMapError:
            raise
        except ReadError:
            if topic_map.topics:
                self._add(topic_map, document.name)
            raise
        self._add(topic_map, document.name)

    def add_rdf_form(
        self, statements: list[Statement], base: str, name: str | None, notify: Notify
    ) -> None:
        """Add a map that is written as RDF."""
        self._add(from_rdf(statements, base), name)
        account = Account(include_private=False)
        for leftover in unread_statements(statements):
            account.count(leftover)
        for finding in account.findings(name):
            notify(finding)

    def _add(self, topic_map: TopicMap, name: str | None) -> None:
        settle(topic_map)
        self._names.append(name or "")
        if self._merged:
            self._merged.absorb(topic_map)
        else:
            self._merged = topic_map

    def merged(self) -> TopicMap:
        assert self._merged
        return settle(self._merged) if len(self._names) > 1 else self._merged

    def dublin_core(
        self, terms: Collection[str], strict: bool, check: bool, workers: Workers, notify: Notify
    ) -> tuple[Iterator[Statement], list[Batch]]:
        """Return the maps' Dublin Core and, with `check`, their own statements for validation.

        `terms` count as the application profile's, though the map does not mark them.
        """
        topic_map, self._merged = self.merged(), None
        for term in sorted(terms):
            if topic := topic_map.find(Identity.SUBJECT_IDENTIFIER, term[1:-1]):
                topic_map.add_type(topic, topic_map.topic(DCTM + "ProfileTerm"))
        if terms:
            settle(topic_map)
        name = ", ".join(self._names) or None
        statements, to_check = project_back(topic_map, strict, check, workers, notify, name)
        labels = (f"_:m{number}" for number in count(1))
        nodes: dict[str, str] = {}

        def label(term: str) -> str:
            if term[0] == "_" and term not in nodes:
                nodes[term] = next(labels)
            return nodes.get(term, term)

        return ((label(s), p, label(o), g) for s, p, o, g in statements), to_check
