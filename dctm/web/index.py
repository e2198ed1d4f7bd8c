"""Looks things up for the pages. A user's text is only ever a parameter."""

import json
import marshal
import sqlite3
import sys
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from dctm.rdf.records import Statement
from dctm.values.words import words
from dctm.web.indexing import FACETS

PAGE_SIZE, _FACET_VALUES_SHOWN = 20, 8


class Hit(NamedTuple):
    """A record as it stands in a list: its key, its title and a line of summary."""

    key: str
    label: str
    summary: str


Referrers = list[tuple[Hit, list[str]]]
"""Records, each with the properties by which it refers to something."""


class Node(NamedTuple):
    """A record or another resource in the index, with its statements and those it links to."""

    id: int
    key: str
    is_record: bool
    label: str
    statements: list[Statement]
    context: list[Statement]


class FacetValue(NamedTuple):
    """A value to narrow a search by, with the number of matching records that have it."""

    key: str
    label: str
    records: int


class SearchResults(NamedTuple):
    """The number of records that match a search, one page of them, and their facets."""

    total: int
    hits: list[Hit]
    facets: dict[str, list[FacetValue]]
    """The most used values of each facet."""


class SearchIndex:
    """The database that `indexing` made, open for look-ups.

    It is for one thread at a time. Pages take milliseconds, and Python would only interleave them.
    """

    def __init__(self, path: Path) -> None:
        address = f"{path.as_uri()}?immutable=1"
        self._db = sqlite3.connect(address, uri=True, check_same_thread=False)
        self.elements = dict(self._rows("SELECT * FROM element"))
        self._records = self._column("SELECT id FROM node WHERE is_record")
        # By a value's id, which counts from 1. All values of a facet share one string.
        facets = self._column("SELECT facet FROM value ORDER BY id")
        self._facet_of_value = ["", *map(sys.intern, facets)]
        # Counting these in memory is ten times as fast as a GROUP BY.
        numbers = list(range(len(self._facet_of_value)))
        self._values_of_record: list[tuple[int, ...]] = [()] * (max(self._records, default=0) + 1)
        for value, record in self._db.execute("SELECT value, record FROM facet"):
            self._values_of_record[record] += (numbers[value],)
        self.search = lru_cache(maxsize=256)(self._search)

    def _rows(self, query: str, *parameters: object) -> list[Any]:
        return self._db.execute(query, parameters).fetchall()

    def _column(self, query: str, *parameters: object) -> list[Any]:
        return [value for (value,) in self._rows(query, *parameters)]

    def _hits(self, ids: Sequence[int]) -> list[Hit]:
        query = "SELECT key, label, summary FROM node WHERE id = ?"
        return [Hit(*row) for record in ids for row in self._rows(query, record)]

    def node(self, key: str) -> Node | None:
        """Return the resource with this IRI or blank node label, or None."""
        query = "SELECT id, is_record, label, body FROM node WHERE key = ?"
        if not (rows := self._rows(query, key)):
            return None
        number, is_record, label, body = rows[0]
        return Node(number, key, is_record, label, *marshal.loads(body))

    def record_title(self, key: str) -> str | None:
        """Return the title of the record with this key, or None if it is no record."""
        titles = self._column("SELECT label FROM node WHERE key = ? AND is_record", key)
        return titles[0] if titles else None

    def label(self, facet: str, key: str) -> str:
        """Return the label of a facet's value, or else its key."""
        labels = self._column("SELECT label FROM value WHERE facet = ? AND key = ?", facet, key)
        return str(labels[0]) if labels else key

    def _search(self, text: str, chosen: tuple[tuple[str, str], ...], page: int) -> SearchResults:
        ids = self._records
        # Quoted, each word is only a word. The last may be the start of one.
        if quoted := ['"{}"'.format(each.replace('"', "")) for each in words(text)[:32]]:
            pattern = " ".join(quoted)
            if len(quoted[-1]) > 4 or not quoted[-1].isascii():
                pattern += "*"
            ids = self._column("SELECT rowid FROM words(?) ORDER BY bm25(words, 5, 1)", pattern)
        elif text.strip():
            ids = []
        for pair in chosen:
            query = "SELECT record FROM value JOIN facet ON id = value WHERE facet = ? AND key = ?"
            having = self._column(query, *pair)
            ids = having if ids is self._records else list(filter(set(having).__contains__, ids))
        facets: dict[str, list[FacetValue]] = {facet: [] for facet in FACETS}
        counts = Counter(chain.from_iterable(map(self._values_of_record.__getitem__, ids)))
        for value, count in counts.most_common():
            if len(shown := facets[self._facet_of_value[value]]) < _FACET_VALUES_SHOWN:
                key, label = self._rows("SELECT key, label FROM value WHERE id = ?", value)[0]
                shown.append(FacetValue(key, label, count))
        facets["date"].sort(key=lambda decade: int(decade.key))
        hits = self._hits(ids[(page - 1) * PAGE_SIZE : page * PAGE_SIZE])
        return SearchResults(len(ids), hits, facets)

    def wholes(self, record: int) -> list[Hit]:
        """Return the records that this one is a part of."""
        return self._hits(self._column("SELECT whole FROM part WHERE part = ? LIMIT 50", record))

    def parts(self, record: int, page: int) -> tuple[int, list[Hit]]:
        """Return how many parts a record has, and one page of them."""
        query = "SELECT part FROM part WHERE whole = ? LIMIT ? OFFSET ?"
        ids = self._column(query, record, PAGE_SIZE, (page - 1) * PAGE_SIZE)
        (total,) = self._column("SELECT count(*) FROM part WHERE whole = ?", record)
        return total, self._hits(ids)

    def referring(
        self, keys: Sequence[str], page: int, size: int = PAGE_SIZE
    ) -> tuple[int, Referrers]:
        """Return how many records refer to any of the keys, and one page of them."""
        among = "FROM reference WHERE key IN (SELECT value FROM json_each(?))"
        given = json.dumps(list(keys))
        query = f"SELECT record, group_concat(property, ' ') {among} GROUP BY record"
        rows = self._rows(f"{query} LIMIT ? OFFSET ?", given, size, (page - 1) * size)
        hits = self._hits([record for record, _ in rows])
        (total,) = self._column(f"SELECT count(DISTINCT record) {among}", given)
        return total, [(hit, by.split()) for hit, (_, by) in zip(hits, rows, strict=True)]
