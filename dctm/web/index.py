"""Looks things up for the pages. A user's text is only ever a parameter."""

import json
import marshal
import sqlite3
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from dctm.rdf.records import Statement
from dctm.values.words import words
from dctm.web.indexing import FACETS

PAGE, _SHOWN = 20, 8


class Hit(NamedTuple):
    key: str
    label: str
    summary: str


class Node(NamedTuple):
    id: int
    key: str
    is_record: bool
    label: str
    statements: list[Statement]
    context: list[Statement]


class Found(NamedTuple):
    total: int
    hits: list[Hit]
    facets: dict[str, list[tuple[str, str, int]]]
    """The key, label and count of the most used values."""


class Index:
    """For one thread. Pages take milliseconds, and Python would only interleave them."""

    def __init__(self, path: Path) -> None:
        self._db = sqlite3.connect(
            f"{path.as_uri()}?immutable=1", uri=True, check_same_thread=False
        )
        self.elements = dict(self._rows("SELECT * FROM element"))
        self._records = [n for (n,) in self._rows("SELECT id FROM node WHERE is_record")]
        self._facet = [
            "",
            *(
                FACETS[FACETS.index(f)]
                for (f,) in self._rows("SELECT facet FROM value ORDER BY id")
            ),
        ]
        # Counting these in memory is ten times as fast as a GROUP BY.
        numbers = list(range(len(self._facet)))
        self._values: list[tuple[int, ...]] = [()] * (max(self._records, default=0) + 1)
        for value, record in self._db.execute("SELECT value, record FROM facet"):
            self._values[record] += (numbers[value],)
        self.search = lru_cache(maxsize=256)(self._search)

    def _rows(self, query: str, *parameters: object) -> list[Any]:
        return self._db.execute(query, parameters).fetchall()

    def _hits(self, ids: Sequence[int]) -> list[Hit]:
        return [
            Hit(*self._rows("SELECT key, label, summary FROM node WHERE id = ?", n)[0]) for n in ids
        ]

    def node(self, key: str) -> Node | None:
        rows = self._rows("SELECT id, key, is_record, label, body FROM node WHERE key = ?", key)
        return Node(*rows[0][:4], *marshal.loads(rows[0][4])) if rows else None

    def record_title(self, key: str) -> str | None:
        rows = self._rows("SELECT label FROM node WHERE key = ? AND is_record", key)
        return rows[0][0] if rows else None

    def label(self, facet: str, key: str) -> str:
        rows = self._rows("SELECT label FROM value WHERE facet = ? AND key = ?", facet, key)
        return str(rows[0][0]) if rows else key

    def _search(self, text: str, chosen: tuple[tuple[str, str], ...], page: int) -> Found:
        ids = self._records
        # Quoted, each word is only a word. The last may be the start of one.
        if quoted := ['"{}"'.format(each.replace('"', "")) for each in words(text)[:32]]:
            pattern = " ".join(quoted) + "*" * (len(quoted[-1]) > 4 or not quoted[-1].isascii())
            ids = [
                n
                for (n,) in self._rows(
                    "SELECT rowid FROM words(?) ORDER BY bm25(words, 5, 1)", pattern
                )
            ]
        elif text.strip():
            ids = []
        for pair in chosen:
            query = "SELECT record FROM value JOIN facet ON id = value WHERE facet = ? AND key = ?"
            having = [n for (n,) in self._rows(query, *pair)]
            ids = having if ids is self._records else list(filter(set(having).__contains__, ids))
        facets: dict[str, list[tuple[str, str, int]]] = {facet: [] for facet in FACETS}
        for value, count in Counter(
            chain.from_iterable(map(self._values.__getitem__, ids))
        ).most_common():
            if len(shown := facets[self._facet[value]]) < _SHOWN:
                key, label = self._rows("SELECT key, label FROM value WHERE id = ?", value)[0]
                shown.append((key, label, count))
        facets["date"].sort(key=lambda each: int(each[0]))
        return Found(len(ids), self._hits(ids[(page - 1) * PAGE : page * PAGE]), facets)

    def wholes(self, record: int) -> list[Hit]:
        return self._hits(
            [n for (n,) in self._rows("SELECT whole FROM part WHERE part = ? LIMIT 50", record)]
        )

    def parts(self, record: int, page: int) -> tuple[int, list[Hit]]:
        rows = self._rows(
            "SELECT part FROM part WHERE whole = ? LIMIT ? OFFSET ?",
            record,
            PAGE,
            (page - 1) * PAGE,
        )
        return self._rows("SELECT count(*) FROM part WHERE whole = ?", record)[0][0], self._hits(
            [n for (n,) in rows]
        )

    def referring(
        self, keys: Sequence[str], page: int, size: int = PAGE
    ) -> tuple[int, list[tuple[Hit, list[str]]]]:
        """How many records refer to any of the keys, and some, each with its properties."""
        among, given = (
            "FROM reference WHERE key IN (SELECT value FROM json_each(?))",
            json.dumps(list(keys)),
        )
        query = (
            f"SELECT record, group_concat(property, ' ') {among} GROUP BY record LIMIT ? OFFSET ?"
        )
        rows = self._rows(query, given, size, (page - 1) * size)
        hits = self._hits([record for record, _ in rows])
        total = self._rows(f"SELECT count(DISTINCT record) {among}", given)[0][0]
        return total, [(hit, row[1].split()) for hit, row in zip(hits, rows, strict=True)]
