"""Writes a collection out: as Dublin Core, as a topic map or as CIDOC CRM."""

from collections.abc import Iterable
from functools import partial
from typing import IO

from dctm import writers
from dctm.core.findings import Finding, Notify, pass_on_findings
from dctm.core.syntaxes import Model
from dctm.engine.collection import Collection
from dctm.jobs.read import Input, ReadRequest, note_merged_graphs, read_input
from dctm.jobs.record_formats import RECORD_WRITERS
from dctm.projections.options import CrmOptions, MapOptions
from dctm.projections.simple import dumb_down
from dctm.projections.topicmap.to_map import LINKED_PROPERTIES, MapProjection
from dctm.rdf.records import Batch, Statement
from dctm.topicmaps import streaming
from dctm.topicmaps.merging import settle
from dctm.topicmaps.model import TopicMap
from dctm.topicmaps.writers import MAP_WRITERS


def convert(
    input: Input,
    stream: IO[bytes],
    syntax: str,
    model: Model,
    notify: Notify,
    map_options: MapOptions | None = None,
    crm_options: CrmOptions | None = None,
) -> None:
    """Write the input in any model and syntax that go together."""
    collection, writer = input.collection, writers.WRITERS.get(syntax)
    if not (model in (None, "dc") and writer and writer.has_graphs):
        note_merged_graphs(collection, notify)
    if model == "simple":
        collection = dumb_down(collection, notify)
    if model == "topicmap":
        write_map(collection, stream, syntax, map_options or MapOptions(), notify, input.topic_map)
    elif model == "crm":
        write_crm(collection, stream, syntax, crm_options or CrmOptions(), notify)
    elif syntax in RECORD_WRITERS:
        RECORD_WRITERS[syntax](collection, stream, notify)
    else:
        write_graph(collection, stream, syntax, notify)


def write_statements(
    statements: Iterable[Statement], stream: IO[bytes], syntax: str, model: Model, notify: Notify
) -> None:
    """Convert statements that are in memory."""
    with read_input(statements, ReadRequest(model), notify) as input:
        convert(input, stream, syntax, model, notify)


def write_graph(collection: Collection, stream: IO[bytes], syntax: str, notify: Notify) -> None:
    """Write the statements as they are, in an RDF syntax."""
    results = collection.each_batch("Writing", partial(_render, syntax))
    writers.write_joined(writers.start_document(stream, syntax), pass_on_findings(results, notify))


def write_crm(
    collection: Collection, stream: IO[bytes], syntax: str, options: CrmOptions, notify: Notify
) -> None:
    """Write the projection to CIDOC CRM, in an RDF syntax."""
    from dctm.projections.crm.project import project  # its word lists are slow to load

    results = project(collection, options, partial(_render_flat, syntax), notify)
    writers.write_joined(writers.start_document(stream, syntax), pass_on_findings(results, notify))


def write_map(
    collection: Collection,
    stream: IO[bytes],
    syntax: str,
    options: MapOptions,
    notify: Notify,
    given: TopicMap | None = None,
) -> None:
    """Write the projection to a topic map, merged with any map that the input had."""
    if syntax in MAP_WRITERS:
        texts = MAP_WRITERS[syntax](whole_map(collection, options, given), notify)
        stream.writelines(text.encode() for text in texts)
    elif given:  # it may merge with any record, so only records alone are streamed
        streaming.MapWriter(stream, syntax, whole_map(collection, options, given), notify).finish()
    else:
        projection = MapProjection(collection.refinements, options)
        writer = streaming.MapWriter(stream, syntax, projection.head(), notify)
        results = collection.each_batch(
            "Projecting", partial(projection.render, syntax), LINKED_PROPERTIES
        )
        for part in pass_on_findings(results, notify):
            writer.add(part)
        writer.finish()


def whole_map(collection: Collection, options: MapOptions, given: TopicMap | None) -> TopicMap:
    """Return the input's map and the projection of its records, merged in memory."""
    topic_map = given or TopicMap()
    if not (collection.spool.descriptions or options.about):
        return topic_map
    projection = MapProjection(collection.refinements, options)
    if options.about:
        topic_map.reifier = None
        topic_map.absorb(projection.head())
    for triples in collection.each_batch("Projecting", projection.construct, LINKED_PROPERTIES):
        topic_map.absorb(projection.to_map(triples))
    return settle(topic_map)


def _render(syntax: str, batch: Batch) -> tuple[str, list[Finding]]:
    findings: list[Finding] = []
    return writers.render(batch, syntax, findings.append), findings


def _render_flat(syntax: str, triples: str) -> tuple[str, list[Finding]]:
    findings: list[Finding] = []
    return writers.render_flat(triples, syntax, findings.append), findings
