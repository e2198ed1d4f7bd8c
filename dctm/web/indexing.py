"""Makes the SQLite database from which the search and the pages are served."""

import marshal
import re
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from dctm.engine.collection import Collection
from dctm.rdf import vocabulary
from dctm.rdf.grouping import Nodes, by_subject
from dctm.rdf.namespaces import DCMITYPE, DCTERMS, STEP, is_relator
from dctm.rdf.records import Batch, Description
from dctm.rdf.terms import RECORD_SOURCE, VALUE, plain
from dctm.values.bounds import bounds
from dctm.values.words import fold

FACETS = ("source", "type", "agent", "subject", "date")
HAS_PART, IS_PART_OF = f"<{DCTERMS}hasPart>", f"<{DCTERMS}isPartOf>"

_SCHEMA = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
CREATE TABLE node (
    id INTEGER PRIMARY KEY, key TEXT, is_record INT, label TEXT, summary TEXT, body BLOB
);
CREATE TABLE element (property TEXT, name TEXT);
CREATE VIRTUAL TABLE words USING fts5 (title, rest, content = '');
CREATE TABLE value (id INTEGER PRIMARY KEY, facet TEXT, key TEXT, label TEXT, UNIQUE (facet, key));
CREATE TEMP TABLE used (facet TEXT, key TEXT, label TEXT, record INT);
CREATE TABLE facet (value INT, record INT, PRIMARY KEY (value, record)) WITHOUT ROWID;
CREATE TABLE reference (key TEXT, record INT, property TEXT);
CREATE TEMP TABLE linked (whole TEXT, part TEXT);
CREATE TABLE part (whole INT, part INT, PRIMARY KEY (whole, part)) WITHOUT ROWID;
"""
_FINISH = """
CREATE INDEX node_key ON node (key);
CREATE INDEX reference_key ON reference (key, record);
INSERT INTO value (facet, key, label) SELECT facet, key, min(label) FROM used GROUP BY facet, key;
INSERT OR IGNORE INTO facet SELECT id, record FROM used JOIN value USING (facet, key) ORDER BY 1, 2;
INSERT OR IGNORE INTO part
    SELECT a.id, b.id FROM linked JOIN node a ON a.key = whole JOIN node b ON b.key = part;
CREATE INDEX part_whole ON part (part);
INSERT INTO words (words) VALUES ('optimize');
"""


class _Entry(NamedTuple):
    node: tuple[str, bool, str, str, bytes]
    words: tuple[str, str]
    facets: list[tuple[str, str, str]]
    references: list[tuple[str, str]]
    parts: list[tuple[str, str]]


def name_of(term: str, nodes: Nodes) -> str:
    """What people call a value."""
    if term.startswith(DCMITYPE, 1):
        return re.sub("(?<=[a-z])(?=[A-Z])", " ", term[len(DCMITYPE) + 1 : -1]).capitalize()
    node = nodes.get(term, {})
    names = (o for p in vocabulary.ranked_naming() for o in node.get(p, ()) if o[0] == '"')
    return plain(next(names, term))


def key_of(term: str, nodes: Nodes) -> str:
    """An entity goes by its IRI, and a heading by its text, whatever its scheme."""
    is_heading = term[0] != "<" or (
        term.startswith("<urn:uuid")
        and VALUE in nodes.get(term, ())
        and not any("name" in p for p in nodes[term])
    )
    return name_of(term, nodes) if is_heading else plain(term)


def facet_of(predicate: str, elements: Mapping[str, str]) -> str:
    element = elements.get(predicate, "")
    if predicate.endswith("/actPeriod>"):
        return ""
    is_agent = element in ("creator", "contributor", "publisher") or is_relator(predicate)
    if is_agent or predicate == f"<{DCTERMS}rightsHolder>":
        return "agent"
    return "subject" if predicate == f"<{DCTERMS}spatial>" else element


def elements_of(collection: Collection) -> dict[str, str]:
    equivalents = collection.dcmi_equivalents()
    return {s: o[:-1].rpartition("/")[2] for s, p, o, _ in equivalents if p == f"<{STEP}element>"}


def _source(subject: str, own: Mapping[str, Sequence[str]]) -> str:
    """Without ac:source, the repository or the host that its IRI names, or else an identifier."""
    if RECORD_SOURCE in own:
        return plain(own[RECORD_SOURCE][0])
    names = [subject, *(o for p in own if p in vocabulary.family("identifier") for o in own[p])]
    matches = (
        re.match(r'<(?:oai|urn(?!:uuid)):([^:/>]+)|.https?://([^:/>" ]+)', each) for each in names
    )
    return next((match[1] or match[2] for match in matches if match), "")


def _entry(elements: Mapping[str, str], description: Description) -> _Entry:
    subject, nodes = (
        description.subject,
        by_subject([*description.statements, *description.context]),
    )
    body = marshal.dumps((description.statements, list(description.context)))
    if not description.is_record:
        return _Entry(
            (plain(subject), False, name_of(subject, nodes), "", body), ("", ""), [], [], []
        )
    own, by_facet = nodes[subject], dict[str, list[str]]()
    references, texts = [], []
    for predicate, values in own.items():
        facet = facet_of(predicate, elements)
        by_facet.setdefault(facet, []).extend(values)
        if predicate not in (HAS_PART, IS_PART_OF):
            wanted = [
                v
                for v in values
                if facet in ("agent", "subject") or (v[0] == "<" and facet != "type")
            ]
            references += [(key_of(value, nodes), predicate) for value in wanted]
    for properties in nodes.values():
        texts += [plain(o) for values in properties.values() for o in values if o[0] == '"']

    def names(facet: str, only: Iterable[str] = ()) -> list[str]:
        return list(dict.fromkeys(name_of(each, nodes) for each in only or by_facet.get(facet, ())))

    main = [v for p, values in own.items() if p.endswith("/title>") for v in values]
    titles, source = names("title", main), _source(subject, own)
    types = names(
        "type", [each for each in by_facet.get("type", ()) if each.startswith(DCMITYPE, 1)]
    )
    facets = [("source", source, source)] * bool(source) + [("type", each, each) for each in types]
    for facet in ("agent", "subject"):
        facets += {
            (facet, key_of(v, nodes), name_of(v, nodes)): None for v in by_facet.get(facet, ())
        }
    spans = [each for text in names("date") for each in bounds(text)]
    if years := [
        int(match[0]) for each in spans if (match := re.match(r"-?\d+", each.begin or each.end))
    ]:
        decade = min(years) // 10 * 10
        facets.append(("date", str(decade), f"{decade}s"))
    summary = " · ".join(
        filter(None, ("; ".join(names("agent")[:2]), *names("date")[:1], *types[:1], source))
    )
    parts = [(plain(subject), plain(each)) for each in own.get(HAS_PART, ()) if each[0] != '"']
    parts += [(plain(each), plain(subject)) for each in own.get(IS_PART_OF, ()) if each[0] != '"']
    node = (plain(subject), True, titles[0] if titles else "[Untitled]", summary, body)
    return _Entry(node, (fold(" ".join(titles)), fold(" ".join(texts))), facets, references, parts)


def _entries(elements: Mapping[str, str], batch: Batch) -> list[_Entry]:
    return [_entry(elements, each) for each in batch]


def write_index(collection: Collection, path: Path) -> None:
    elements, number = elements_of(collection), 0
    with closing(sqlite3.connect(path)) as db:
        db.executescript(_SCHEMA)
        db.executemany("INSERT INTO element VALUES (?, ?)", elements.items())
        for batch in collection.each_batch(
            "Indexing", partial(_entries, elements), vocabulary.naming()
        ):
            entries = list(enumerate(batch, number + 1))
            number += len(batch)
            tables: dict[str, list[tuple[object, ...]]] = {
                "node": [(n, *e.node) for n, e in entries],
                "words (rowid, title, rest)": [(n, *e.words) for n, e in entries if e.node[1]],
                "used": [(*each, n) for n, e in entries for each in e.facets],
                "reference": [(key, n, p) for n, e in entries for key, p in e.references],
                "linked": [each for _, e in entries for each in e.parts],
            }
            for table, rows in tables.items():
                if rows:
                    db.executemany(
                        f"INSERT INTO {table} VALUES ({','.join('?' * len(rows[0]))})", rows
                    )
        db.executescript(_FINISH)
