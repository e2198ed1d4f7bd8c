"""The first pass: fragments go to disk in any order, and come back as batches of descriptions."""

import sqlite3
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby

from dctm import limits
from dctm.engine.batches import (
    BATCH_BYTES,
    BATCH_DESCRIPTIONS,
    Packed,
    PackedBatch,
    pack_fragment,
    unpack_fragment,
)
from dctm.engine.standing import Weight, weight, weight_needed
from dctm.findings import Notify, notice
from dctm.records import Fragment, Statement, Version
from dctm.terms import SUBPROPERTY_OF, plain

_SCHEMA = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -16000;
CREATE TABLE body (id INTEGER PRIMARY KEY, packed BLOB);
CREATE TABLE fragment (id INTEGER PRIMARY KEY, subject TEXT, weight INT);
CREATE TABLE version (id INTEGER PRIMARY KEY, key TEXT, datestamp TEXT, deleted INT);
CREATE TABLE link (node TEXT PRIMARY KEY, parent TEXT, uses INT, needed INT) WITHOUT ROWID;
"""

_LINK = """
INSERT INTO link VALUES (?, ?, 1, ?)
ON CONFLICT DO UPDATE SET uses = uses + 1, needed = max(needed, excluded.needed)
"""

# A blank node hangs from its parent if nothing else refers to it and it is not a record itself.
# A ring of blank nodes has no root, so each of its nodes stays a description of its own.
_GROUP = f"""
CREATE INDEX fragment_subject ON fragment (subject);
CREATE TABLE node (subject TEXT PRIMARY KEY, first INT, is_record INT, parent TEXT) WITHOUT ROWID;
INSERT INTO node
    SELECT subject, first, is_record,
        CASE WHEN substr(subject, 1, 1) = '_' AND uses = 1 AND NOT is_record THEN parent END
    FROM (
        SELECT subject, min(id) AS first, uses, parent,
            max(weight) >= coalesce(needed, {Weight.ANY}) AS is_record
        FROM fragment LEFT JOIN link ON link.node = subject GROUP BY subject
    );
CREATE INDEX node_parent ON node (parent) WHERE parent IS NOT NULL;
CREATE TABLE hanging (subject TEXT PRIMARY KEY, first INT) WITHOUT ROWID;
INSERT INTO hanging
    WITH RECURSIVE under (subject, first) AS (
        SELECT child.subject, root.first
        FROM node child JOIN node root ON child.parent = root.subject WHERE root.parent IS NULL
        UNION ALL
        SELECT node.subject, under.first FROM under JOIN node ON node.parent = under.subject
    ) SELECT * FROM under;
CREATE TABLE layout AS
    SELECT coalesce(hanging.first, node.first) AS first, subject, is_record, id
    FROM fragment JOIN node USING (subject) LEFT JOIN hanging USING (subject)
    ORDER BY 1, hanging.first IS NOT NULL, id;
"""


class Spool:
    """`add` everything, `seal`, and then read `batches` as often as needed."""

    def __init__(self, notify: Notify) -> None:
        # SQLite keeps a database without a name in a file that vanishes with the process.
        self._db = sqlite3.connect("")
        self._db.executescript(_SCHEMA)
        self._notify = notify
        self.last = 0
        self.refinements: list[Statement] = []
        self.properties: set[str] = set()
        self.has_named_graphs = False
        self.records = self.descriptions = self.deleted = self.superseded = self.refused = 0

    def close(self) -> None:
        self._db.close()

    def add(self, fragment: Fragment, version: Version | None = None) -> None:
        self.last += 1
        execute = self._db.execute
        execute("INSERT INTO body VALUES (?, ?)", (self.last, pack_fragment(fragment)))
        if version:
            execute("INSERT INTO version VALUES (?, ?, ?, ?)", (self.last, *version))
        if not fragment.statements:
            return
        predicates = {statement[1] for statement in fragment.statements}
        if not version:  # what an OAI record says of its own values, it holds itself
            self.properties |= predicates
        for statement in [s for s in fragment.statements if s[2][0] != '"' or s[3]]:
            subject, _, value, graph = statement
            if value[0] != '"' and subject == fragment.subject:
                self._link(statement)
            if graph:
                self.has_named_graphs = True
                if graph[0] == "_":  # a graph's name must keep its label, so it counts as shared
                    self._db.executemany(_LINK, [(graph, subject, Weight.ANY)] * 2)
        row = (self.last, fragment.subject, int(max(map(weight, predicates))))
        execute("INSERT INTO fragment VALUES (?, ?, ?)", row)

    def _link(self, statement: Statement) -> None:
        subject, predicate, value, _ = statement
        needed = Weight.ANY if value == subject else weight_needed(predicate)
        if needed > Weight.ANY or value[0] == "_":
            self._db.execute(_LINK, (value, subject, needed))
        if predicate == SUBPROPERTY_OF:
            self.refinements.append(statement)

    def take_back(self, last: int) -> list[Statement]:
        """Remove and return all that was added since `self.last` had this value."""
        self._db.execute("DELETE FROM fragment WHERE id > ?", (last,))
        return [s for n in range(last + 1, self.last + 1) for s in self._fragment(n).statements]

    def seal(self) -> None:
        self._keep_latest_versions()
        self._db.executescript(_GROUP)
        self._refuse_large_descriptions()
        self.descriptions, self.records = self._db.execute(
            "SELECT count(*), coalesce(sum(is_record), 0) FROM "
            "(SELECT max(is_record) AS is_record FROM layout GROUP BY first)"
        ).fetchone()

    def _fragment(self, number: int) -> Fragment:
        (packed,) = self._db.execute("SELECT packed FROM body WHERE id = ?", (number,)).fetchone()
        return unpack_fragment(packed)

    def _keep_latest_versions(self) -> None:
        (self.deleted,) = self._db.execute("SELECT count(*) FROM version WHERE deleted").fetchone()
        rows = self._db.execute(
            "SELECT key, id, datestamp, deleted FROM version WHERE key IN "
            "(SELECT key FROM version GROUP BY key HAVING count(*) > 1) ORDER BY key, id"
        )
        for _, group in groupby(rows, lambda row: row[0]):
            versions = [(stamp, deleted, n, self._fragment(n)) for _, n, stamp, deleted in group]
            # Content settles a tie, so that the order of the files does not.
            _, gone, winner, latest = max(versions, key=lambda v: (v[0], not v[1], _values(v[3])))
            kept = set(_values(latest))
            fate = "deleted" if gone else "replaced"
            for _, deleted, number, fragment in versions:
                if number != winner and not deleted:
                    self.superseded += 1
                    self._db.execute("DELETE FROM fragment WHERE id = ?", (number,))
                    for predicate, value in _values(fragment):
                        if (predicate, value) not in kept:
                            self._notify(
                                notice(
                                    "superseded-value",
                                    f"the record was {fate} later, so this value is left out",
                                    record=plain(fragment.subject),
                                    property=plain(predicate),
                                    value=plain(value),
                                    source=fragment.source,
                                    line=fragment.line,
                                )
                            )

    def _refuse_large_descriptions(self) -> None:
        suspects = self._db.execute(
            "SELECT first, group_concat(id) FROM layout JOIN body USING (id) "
            "GROUP BY first HAVING sum(length(packed)) > ?",
            (limits.RECORD_BYTES,),
        ).fetchall()
        for first, numbers in suspects:
            fragments = [self._fragment(int(number)) for number in numbers.split(",")]
            # Only text counts: a collection may link to any number of parts.
            texts = (s[2] for fragment in fragments for s in fragment.statements if s[2][0] == '"')
            if sum(len(text.encode()) for text in texts) > limits.RECORD_BYTES:
                self._db.execute("DELETE FROM layout WHERE first = ?", (first,))
                self.refused += 1
                subject, _, source, line, _ = self._fragment(first)
                cause = f"{plain(subject)}: {limits.too_large(line)}"
                self._notify(
                    notice("unreadable", cause, record=plain(subject), source=source, line=line)
                )

    def about(self, subject: str) -> list[Statement]:
        """The statements of one subject, for the few look-ups that cross batches."""
        rows = self._db.execute("SELECT id FROM fragment WHERE subject = ? ORDER BY id", (subject,))
        return [s for (number,) in rows.fetchall() for s in self._fragment(number).statements]

    def batches(self, linked: frozenset[str] = frozenset()) -> Iterator[PackedBatch]:
        """The descriptions, in the order in which the input first describes them.

        As its context, each gets the statements with the `linked` properties about its values.
        """
        linked &= self.properties

        @lru_cache(maxsize=4096)
        def facts(node: str) -> list[Statement]:
            return [
                s for s in self.about(node) if s[1] in linked and s[0] == node and s[2][0] != "_"
            ]

        rows = self._db.execute(
            "SELECT first, subject, is_record, packed FROM layout CROSS JOIN body USING (id) "
            "ORDER BY layout.rowid"
        )
        batch: PackedBatch = []
        size = 0
        for _, group in groupby(rows, lambda row: row[0]):
            parts = list(group)
            fragments = [part[3] for part in parts]
            context = (
                [fact for node in _linked_nodes(fragments) for fact in facts(node)]
                if linked
                else []
            )
            batch.append(Packed(parts[0][1], bool(parts[0][2]), fragments, context))
            size += sum(map(len, fragments))
            if len(batch) == BATCH_DESCRIPTIONS or size > BATCH_BYTES:
                yield batch
                batch, size = [], 0
        if batch:
            yield batch


def _linked_nodes(fragments: Iterable[bytes]) -> list[str]:
    statements = [s for packed in fragments for s in unpack_fragment(packed).statements]
    own = {statement[0] for statement in statements}
    return list({s[2]: None for s in statements if s[2][0] != '"' and s[2] not in own})


def _values(fragment: Fragment) -> list[tuple[str, str]]:
    """What a version says, apart from the labels of its blank nodes."""
    return [(predicate, value) for _, predicate, value, _ in fragment.statements if value[0] != "_"]
