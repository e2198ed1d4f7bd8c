"""Writes a collection out, as Dublin Core or as a topic map."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import IO, TypeVar

from dctm import writers
from dctm.core.findings import Finding, Notify
from dctm.core.syntaxes import Model
from dctm.engine.collection import Collection, Wanted, collecting
from dctm.jobs.record_formats import RECORD_WRITERS, dumbed_down
from dctm.projections.topicmap.to_map import LINKED, Projection
from dctm.rdf.records import Batch, Statement
from dctm.topicmaps import streaming
from dctm.topicmaps.merging import settle
from dctm.topicmaps.model import TopicMap
from dctm.topicmaps.writers import MAP_WRITERS

Result = TypeVar("Result")


def write(collection: Collection, stream: IO[bytes], syntax: str) -> None:
    if collection.wanted.model == "topicmap":
        _write_map(collection, stream, syntax)
        return
    if collection.wanted.model == "crm":
        _write_crm(collection, stream, syntax)
        return
    if collection.wanted.model == "simple":
        collection = dumbed_down(collection)
    if syntax in RECORD_WRITERS:
        collection.note_merged_graphs()
        RECORD_WRITERS[syntax](collection, stream)
        return
    if not writers.WRITERS[syntax].has_graphs:
        collection.note_merged_graphs()
    joiner = writers.joiner(stream, syntax)
    for text in _notifying(
        collection.each_batch("Writing", partial(_render, syntax)), collection.notify
    ):
        joiner.add(text)
    joiner.finish()


def write_statements(
    statements: Iterable[Statement], stream: IO[bytes], syntax: str, model: Model, notify: Notify
) -> None:
    with collecting(Wanted(model), notify) as collection:
        collection.take(statements)
        write(collection, stream, syntax)


def whole_map(collection: Collection) -> TopicMap:
    """The input's maps and the projection of its records, merged in memory."""
    options = collection.wanted.map_options
    topic_map = collection.topic_map or TopicMap()
    if not (collection.spool.descriptions or options.about):
        return topic_map
    projection = Projection(collection.refinements, options)
    if options.about:
        topic_map.reifier = None
        topic_map.absorb(projection.head())
    for triples in collection.each_batch("Projecting", projection.construct, LINKED):
        topic_map.absorb(projection.to_map(triples))
    return settle(topic_map)


def _write_map(collection: Collection, stream: IO[bytes], syntax: str) -> None:
    collection.note_merged_graphs()
    notify = collection.notify
    if syntax in MAP_WRITERS:
        stream.writelines(
            text.encode() for text in MAP_WRITERS[syntax](whole_map(collection), notify)
        )
    elif collection.topic_map:  # it may merge with any record, so only records alone are streamed
        streaming.MapWriter(stream, syntax, whole_map(collection), notify).finish()
    else:
        projection = Projection(collection.refinements, collection.wanted.map_options)
        writer = streaming.MapWriter(stream, syntax, projection.head(), notify)
        for part in _notifying(
            collection.each_batch("Projecting", partial(projection.render, syntax), LINKED), notify
        ):
            writer.add(part)
        writer.finish()


def _write_crm(collection: Collection, stream: IO[bytes], syntax: str) -> None:
    from dctm.projections.crm.project import (
        project,  # it loads the word lists, which most runs do not need
    )

    joiner = writers.joiner(stream, syntax)
    for text in _notifying(project(collection, partial(_render_flat, syntax)), collection.notify):
        joiner.add(text)
    joiner.finish()


def _render_flat(syntax: str, triples: str) -> tuple[str, list[Finding]]:
    findings: list[Finding] = []
    return writers.render_flat(triples, syntax, findings.append), findings


def _render(syntax: str, batch: Batch) -> tuple[str, list[Finding]]:
    findings: list[Finding] = []
    return writers.render(batch, syntax, findings.append), findings


def _notifying(results: Iterable[tuple[Result, list[Finding]]], notify: Notify) -> Iterator[Result]:
    for result, findings in results:
        for finding in findings:
            notify(finding)
        yield result
