"""From a topic map to Dublin Core.

The folders of `queries/topicmap/back` run in turn. On the whole map in one store they give the
same result as here, where each sees only the part that it needs.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from hashlib import blake2b
from itertools import groupby
from typing import NamedTuple

from dctm.core.findings import Notify, notice
from dctm.engine.store import Store, queries
from dctm.engine.workers import Workers
from dctm.projections.topicmap.to_map import vocab_graph
from dctm.rdf.namespaces import DCTM, TM
from dctm.rdf.records import Batch, Description, Fragment, Statement
from dctm.rdf.terms import plain
from dctm.topicmaps.model import Association, Identity, Name, Occurrence, Topic, TopicMap
from dctm.topicmaps.rdf import RdfForm

_TOPICS, _ASSOCIATIONS = 400, 1000
_PLAYER_FACTS = f"""
CONSTRUCT {{ ?topic ?fact ?value }}
WHERE {{ VALUES ?fact {{ <{DCTM}node> <{DCTM}lacks> <{DCTM}identified> }} ?topic ?fact ?value }}
"""


class Filtered(NamedTuple):
    statements: list[Statement]
    """The Dublin Core, sorted."""
    to_check: list[Batch]
    """The map's own Dublin Core statements, described for the shapes in `shapes/topicmap`."""


class _Job(NamedTuple):
    rules: str
    check: bool
    types: list[Statement]


class _Result(NamedTuple):
    statements: list[Statement]
    ignored: Counter[str]
    errors: list[list[str]]
    to_check: list[Statement]
    player_facts: list[Statement]


def project_back(
    topic_map: TopicMap,
    strict: bool,
    check: bool,
    workers: Workers,
    notify: Notify,
    source: str | None,
) -> Filtered:
    """The Dublin Core in a settled map; by Maicher's rules alone, if `strict`."""
    form = RdfForm(topic_map)
    job = _Job("maicher" if strict else "default", check, _types(topic_map, form))
    results = list(workers.map(partial(_run, job, "topics"), _topic_batches(topic_map, form)))
    facts: dict[str, list[Statement]] = {}
    for fact in (fact for result in results for fact in result.player_facts):
        facts.setdefault(fact[0], []).append(fact)
    batches = _association_batches(topic_map.associations, form, facts)
    results += workers.map(partial(_run, job, "associations"), batches)
    errors = sorted(
        (form.lines.get(row[0]) or 0, row[1:]) for result in results for row in result.errors
    )
    for line, (record, term, value, message) in errors:
        about = {
            "record": plain(record),
            "property": plain(term),
            "value": plain(value) if value else None,
        }
        notify(notice("maicher-error", plain(message), **about, source=source, line=line or None))
    for what, count in sorted(sum((result.ignored for result in results), Counter[str]()).items()):
        notify(notice("ignored-in-map", f"ignored {what}: {count:,}", source=source))
    to_check = [
        [
            Description(
                node, list(group), fragments=[Fragment(node, [], source, form.lines.get(node))]
            )
            for node, group in groupby(sorted(result.to_check), lambda statement: statement[0])
        ]
        for result in results
    ]
    return Filtered(sorted({s for result in results for s in result.statements}), to_check)


def _back(folder: str) -> tuple[str, ...]:
    return queries(f"topicmap/back/{folder}")


def _types(topic_map: TopicMap, form: RdfForm) -> list[Statement]:
    """What each type and theme means. That takes their identifiers, and the map's subtyping."""
    subtyping = {
        topic_map.find(Identity.SUBJECT_IDENTIFIER, plain(subject))
        for subject, predicate, _, _ in vocab_graph()
        if predicate == f"<{DCTM}supertypeRole>"
    }
    topics: set[Topic] = set()
    statements = []
    for each in topic_map.statements:
        if isinstance(each, Name | Occurrence | Association):
            topics.update((each.type, *each.scope))
    for association in topic_map.associations:
        topics.update(kind for kind, _ in association.roles)
        if association.type in subtyping:
            topics.update(player for _, player in association.roles)
            statements += form.association(association).statements
    for topic in topics:
        description = form.topic(topic)
        statements += [*description.statements, ("_:any", f"<{TM}type>", description.subject, "")]
    store = Store(statements, vocab_graph())
    facts = []
    for query in _back("types"):
        facts += store.construct(query)
        store.derive(query)
    return facts


def _topic_batches(topic_map: TopicMap, form: RdfForm) -> Iterator[list[Statement]]:
    """Topics, each with one example of every way in which it takes part in associations."""
    examples: dict[Topic, dict[tuple[Topic, Topic], None]] = {}
    for association in topic_map.associations:
        for kind, player in association.roles:
            examples.setdefault(player, {})[association.type, kind] = None
    for start in range(0, len(topic_map.topics), _TOPICS):
        batch = []
        for topic in topic_map.topics[start : start + _TOPICS]:
            batch += form.topic(topic).statements
            for association_type, kind in examples.get(topic, ()):
                batch += form.association(Association(association_type, [(kind, topic)])).statements
        yield batch


def _association_batches(
    associations: Sequence[Association], form: RdfForm, facts: dict[str, list[Statement]]
) -> Iterator[list[Statement]]:
    for start in range(0, len(associations), _ASSOCIATIONS):
        part = associations[start : start + _ASSOCIATIONS]
        batch = [s for association in part for s in form.association(association).statements]
        yield batch + [fact for value in {s[2] for s in batch} for fact in facts.get(value, ())]


def _run(job: _Job, kind: str, batch: list[Statement]) -> _Result:
    """On a batch of `topics` or of `associations`."""
    store = Store(batch + job.types, vocab_graph())

    def construct(folder: str) -> list[Statement]:
        return [statement for query in _back(folder) for statement in store.construct(query)]

    def select(folder: str) -> list[list[str]]:
        return [row for query in _back(folder) for row in store.select(query)]

    for query in (*_back(f"{job.rules}/identity"), *_back("uses")) if kind == "topics" else ():
        store.derive(query)
    known = {term for statement in batch for term in statement}
    return _Result(
        _label_new_nodes(construct(f"{job.rules}/{kind}"), known),
        Counter({plain(what): int(plain(count)) for what, count in select(f"ignored/{kind}")}),
        select(f"{job.rules}/errors/{kind}"),
        construct(f"check/{kind}") if job.check else [],
        store.construct(_PLAYER_FACTS) if kind == "topics" else [],
    )


def _label_new_nodes(statements: list[Statement], known: set[str]) -> list[Statement]:
    """A query gives the blank nodes that it makes random labels; these come from their content."""
    contents: dict[str, list[str]] = {}
    for subject, predicate, value, _ in statements:
        for node, other in ((subject, value), (value, subject)):
            if node[0] == "_" and node not in known:
                contents.setdefault(node, []).append(f"{predicate} {other}")
    labels = {
        node: "_:v" + blake2b("\n".join(sorted(lines)).encode(), digest_size=12).hexdigest()
        for node, lines in contents.items()
    }
    return [(labels.get(s, s), p, labels.get(o, o), g) for s, p, o, g in statements]
