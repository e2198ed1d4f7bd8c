"""Writes a collection out, as Dublin Core or as a topic map."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import IO, Protocol, TypeVar

from dctm import syntaxes, writers
from dctm.collection import Collection, collecting
from dctm.findings import Finding, Notify
from dctm.projections.to_map import MapOptions, Projection
from dctm.records import Batch, Statement
from dctm.syntaxes import Model
from dctm.topicmaps import streaming
from dctm.topicmaps.merging import settle
from dctm.topicmaps.model import TopicMap

Result = TypeVar("Result")


class Passes(Protocol):
    """Runs a stage on each batch: as it was read, or as normalised."""

    def __call__(self, label: str, stage: Callable[[Batch], Result]) -> Iterator[Result]: ...


def write(
    collection: Collection,
    stream: IO[bytes],
    syntax: str,
    model: Model,
    options: MapOptions | None = None,
    passes: Passes | None = None,
) -> None:
    passes = passes or collection.each_batch
    if model == "topicmap":
        _write_map(collection, stream, syntax, options or MapOptions(), passes)
        return
    if not writers.WRITERS[syntax].has_graphs:
        collection.note_merged_graphs()
    joiner = writers.joiner(stream, syntax)
    for text in _notifying(passes("Writing", partial(_render, syntax)), collection.notify):
        joiner.add(text)
    joiner.finish()


def write_statements(
    statements: Iterable[Statement], stream: IO[bytes], syntax: str, notify: Notify
) -> None:
    model = syntaxes.choose_model(None, syntax)
    with collecting(model, notify) as collection:
        collection.take(statements)
        write(collection, stream, syntax, model)


def whole_map(collection: Collection, options: MapOptions) -> TopicMap:
    """The input's maps and the projection of its records, merged in memory."""
    projection = Projection(collection.spool.refinements, options)
    topic_map = collection.topic_map or TopicMap()
    topic_map.absorb(projection.head())
    for triples in collection.each_batch("Projecting", projection.construct):
        topic_map.absorb(projection.to_map(triples))
    return settle(topic_map)


def _write_map(
    collection: Collection, stream: IO[bytes], syntax: str, options: MapOptions, passes: Passes
) -> None:
    collection.note_merged_graphs()
    projection = Projection(collection.spool.refinements, options)
    # A map in the input may merge with any record, so only records alone can be streamed.
    head = whole_map(collection, options) if collection.topic_map else projection.head()
    writer = streaming.MapWriter(stream, syntax, head, collection.notify)
    if not collection.topic_map:
        parts = passes("Projecting", partial(projection.render, syntax))
        for part in _notifying(parts, collection.notify):
            writer.add(part)
    writer.finish()


def _render(syntax: str, batch: Batch) -> tuple[str, list[Finding]]:
    findings: list[Finding] = []
    return writers.render(batch, syntax, findings.append), findings


def _notifying(results: Iterable[tuple[Result, list[Finding]]], notify: Notify) -> Iterator[Result]:
    for result, findings in results:
        for finding in findings:
            notify(finding)
        yield result
