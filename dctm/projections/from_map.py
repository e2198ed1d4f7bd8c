"""From a topic map to Dublin Core.

The folders of `queries/topicmap/back` run in turn. On the whole map in one store they give the
same result as here, where each sees only the part that it needs.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from hashlib import blake2b
from typing import NamedTuple

from dctm.engine.store import Store, queries
from dctm.engine.workers import Workers
from dctm.findings import Notify, notice
from dctm.namespaces import DCTM, TM
from dctm.projections.to_map import vocab_graph
from dctm.records import Statement
from dctm.terms import plain
from dctm.topicmaps.model import Association, Identity, Name, Occurrence, Topic, TopicMap
from dctm.topicmaps.rdf import RdfForm

_TOPICS, _ASSOCIATIONS = 400, 1000
_NODE = f"<{DCTM}node>"


class _Result(NamedTuple):
    statements: list[Statement]
    ignored: Counter[str]
    nodes: list[Statement]


def project_back(
    topic_map: TopicMap, workers: Workers, notify: Notify, source: str | None
) -> list[Statement]:
    """The Dublin Core in a settled map, sorted."""
    form = RdfForm(topic_map)
    types = _types(topic_map, form)
    results = list(workers.map(partial(_topics, types), _topic_batches(topic_map, form)))
    nodes = {fact[0]: fact for result in results for fact in result.nodes}
    batches = _association_batches(topic_map.associations, form, nodes)
    results += workers.map(partial(_associations, types), batches)
    for what, count in sorted(sum((result.ignored for result in results), Counter[str]()).items()):
        notify(notice("ignored-in-map", f"ignored {what}: {count:,}", source=source))
    return sorted({statement for result in results for statement in result.statements})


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
    for query in queries("topicmap/back/1-types"):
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
    associations: Sequence[Association], form: RdfForm, nodes: dict[str, Statement]
) -> Iterator[list[Statement]]:
    for start in range(0, len(associations), _ASSOCIATIONS):
        part = associations[start : start + _ASSOCIATIONS]
        batch = [s for association in part for s in form.association(association).statements]
        yield batch + [nodes[value] for value in {s[2] for s in batch} if value in nodes]


def _topics(types: list[Statement], batch: list[Statement]) -> _Result:
    store = Store(batch + types, vocab_graph())
    for query in queries("topicmap/back/2-identity"):
        store.derive(query)
    statements = [s for query in queries("topicmap/back/3-topics") for s in store.construct(query)]
    nodes = store.construct(f"CONSTRUCT WHERE {{ ?topic {_NODE} ?node }}")
    known = {statement[0] for statement in batch}
    return _Result(_label_new_nodes(statements, known), _ignored(store, "topics"), nodes)


def _associations(types: list[Statement], batch: list[Statement]) -> _Result:
    store = Store(batch + types, vocab_graph())
    folder = "topicmap/back/4-associations"
    statements = [s for query in queries(folder) for s in store.construct(query)]
    return _Result(statements, _ignored(store, "associations"), [])


def _ignored(store: Store, kind: str) -> Counter[str]:
    rows = (
        row for query in queries(f"topicmap/back/ignored/{kind}") for row in store.select(query)
    )
    return Counter({plain(what): int(plain(count)) for what, count in rows})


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
