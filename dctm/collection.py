"""A run's input, read once: descriptions in the spool, and any topic maps merged into one."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import count, groupby
from typing import TypeVar

from dctm.engine.batches import PackedBatch, unpack
from dctm.engine.spool import Spool
from dctm.engine.workers import Workers
from dctm.errors import DctmError, NotMetadataError, ReadError
from dctm.findings import Finding, Notify, is_loss, notice
from dctm.namespaces import TM, abbreviate
from dctm.progress import Progress
from dctm.projections.from_map import project_back
from dctm.projections.to_map import MapOptions
from dctm.readers import READERS
from dctm.readers.document import Document, ReadOptions
from dctm.readers.sniffing import sniff
from dctm.readers.sources import Source, Sources
from dctm.records import Batch, Fragment, Statement, Version
from dctm.syntaxes import RDF_SYNTAXES, Model
from dctm.terms import TYPE
from dctm.topicmaps.merging import settle
from dctm.topicmaps.model import InvalidMapError, TopicMap
from dctm.topicmaps.rdf import TOPIC_MAP, from_rdf
from dctm.topicmaps.readers import MAP_READERS, read_map
from dctm.vocabulary import is_dublin_core

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Wanted:
    """What a run wants of its input."""

    model: Model = "dc"
    map_options: MapOptions = field(default_factory=MapOptions)
    check_maps: bool = False


@dataclass
class InputFile:
    name: str
    size: int
    syntax: str | None = None
    status: str = "read"
    """`read`, `partly read`, `unreadable`, or `skipped` for a file that is not metadata."""


class Collection:
    def __init__(
        self, wanted: Wanted, notify: Notify, progress: Progress, workers: Workers
    ) -> None:
        self.spool = Spool(notify)
        self.topic_map: TopicMap | None = None
        self.files: list[InputFile] = []
        self.notify = notify
        self.progress = progress
        self.workers = workers
        self.wanted = wanted
        self.map_statements: list[Batch] = []
        """For the shapes of topic maps, if those are to be checked."""
        self.map_names: list[str] = []

    def read(self, sources: Sources, options: ReadOptions) -> None:
        self.progress.start("Reading", sources.size)
        for number, source in enumerate(sources, 1):
            self._read_file(source, number, options)
        self._seal()
        if not any(file.status in ("read", "partly read") for file in self.files) or (
            not (self.spool.descriptions or self.topic_map)
            and (self.spool.refused or any(file.status == "partly read" for file in self.files))
        ):
            skipped = sum(file.status == "skipped" for file in self.files)
            more = f" ({skipped:,} files in the folder are not metadata)" if skipped else ""
            raise DctmError(f"nothing could be read{more}")

    def note_lack_of_dublin_core(self) -> None:
        """RDF of another vocabulary may go with records, but on its own it is likely a mistake."""
        properties = self.spool.properties
        if (
            self.map_names
            or not properties
            or self.spool.records
            or any(map(is_dublin_core, properties))
        ):
            return
        if not any(term.startswith(TM, 1) for term in properties):
            some = ", ".join(abbreviate(term[1:-1]) for term in sorted(properties)[:3])
            source = ", ".join(file.name for file in self.files[:3])
            self.notify(
                notice(
                    "no-records", f"it is RDF with no Dublin Core in it, but {some}", source=source
                )
            )

    def take(self, statements: Iterable[Statement]) -> None:
        """Statements that are in memory already, in place of `read`."""
        self._add(((fragment, None) for fragment in _fragments(statements, None)), "", None)
        self._seal()

    def each_batch(
        self, label: str, stage: Callable[[Batch], Result], linked: frozenset[str] = frozenset()
    ) -> Iterator[Result]:
        """The results of a stage on each batch, in order. For `linked`, see `Spool.batches`."""
        tasks = ((batch, len(batch)) for batch in self.spool.batches(linked))
        return self.each_task(label, partial(_unpacked, stage), tasks)

    def each_task(
        self,
        label: str,
        stage: Callable[[Task], Result],
        tasks: Iterable[tuple[Task, int]],
        extra: int = 0,
    ) -> Iterator[Result]:
        """The same for tasks made of batches, each given with its number of descriptions."""
        self.progress.start(label, self.spool.descriptions + extra)
        sizes: list[int] = []

        def counted() -> Iterator[Task]:
            for task, size in tasks:
                sizes.append(size)
                yield task

        for index, result in enumerate(self.workers.map(stage, counted())):
            yield result
            self.progress.advance(sizes[index])

    def _read_file(self, source: Source, number: int, options: ReadOptions) -> None:
        file = InputFile(source.name, source.size)
        self.files.append(file)

        def notify(finding: Finding) -> None:
            if is_loss(finding):
                file.status = "unreadable"
            self.notify(finding)

        document = Document(source, number, options, notify, self.progress.advance)
        before = self.spool.last, len(self.map_names)
        try:
            file.syntax = options.syntax or sniff(document)
            if file.syntax in MAP_READERS:
                self._read_map(document, file.syntax)
            else:
                self._add(READERS[file.syntax](document), document.base, document.name)
                if (
                    before == (self.spool.last, len(self.map_names))
                    and file.syntax in RDF_SYNTAXES
                    and file.status == "read"
                ):
                    raise NotMetadataError("it looks like RDF, but has no statements in it")
        except ReadError as error:
            if isinstance(error, NotMetadataError) and source.found:
                file.status = "skipped"
            else:
                document.refuse(error)
        document.report_tally()
        if file.status == "unreadable" and before != (self.spool.last, len(self.map_names)):
            file.status = "partly read"

    def _add(
        self, items: Iterable[tuple[Fragment, Version | None]], base: str, name: str | None
    ) -> None:
        start, is_map = self.spool.last, False
        try:
            for fragment, version in items:
                self.spool.add(fragment, version)
                if self.wanted.model and not version and not is_map:
                    is_map = any(s[2] == TOPIC_MAP and s[1] == TYPE for s in fragment.statements)
        finally:
            if is_map:
                self._add_map(from_rdf(self.spool.take_back(start), base), name)

    def _read_map(self, document: Document, syntax: str) -> None:
        topic_map = TopicMap(document.url)
        try:
            read_map(document, syntax, topic_map)
        except InvalidMapError:
            raise
        except ReadError:
            if topic_map.topics:
                self._add_map(topic_map, document.name)
            raise
        self._add_map(topic_map, document.name)

    def _add_map(self, topic_map: TopicMap, name: str | None) -> None:
        settle(topic_map)
        self.map_names.append(name or "")
        if self.topic_map:
            self.topic_map.absorb(topic_map)
        else:
            self.topic_map = topic_map

    def _seal(self) -> None:
        if self.topic_map and len(self.map_names) > 1:
            settle(self.topic_map)
        if self.topic_map and self.wanted.model != "topicmap":
            name = ", ".join(self.map_names) or None
            strict = self.wanted.map_options.mapping == "maicher"
            statements, self.map_statements = project_back(
                self.topic_map, strict, self.wanted.check_maps, self.workers, self.notify, name
            )
            labels = (f"_:m{number}" for number in count(1))
            nodes: dict[str, str] = {}

            def label(term: str) -> str:
                if term[0] == "_" and term not in nodes:
                    nodes[term] = next(labels)
                return nodes.get(term, term)

            for fragment in _fragments(
                ((label(s), p, label(o), g) for s, p, o, g in statements), name
            ):
                self.spool.add(fragment)
            self.topic_map = None
        self.spool.seal()

    def note_merged_graphs(self) -> None:
        if self.spool.has_named_graphs:
            self.notify(notice("merged-graphs", "the output cannot keep the names of the graphs"))


def _unpacked(stage: Callable[[Batch], Result], batch: PackedBatch) -> Result:
    return stage(unpack(batch))


def _fragments(statements: Iterable[Statement], source: str | None) -> Iterator[Fragment]:
    for subject, group in groupby(statements, lambda statement: statement[0]):
        yield Fragment(subject, list(group), source)


@contextmanager
def collecting(
    wanted: Wanted, notify: Notify, progress: Progress | None = None, jobs: int = 1
) -> Iterator[Collection]:
    """An empty collection, whose spool and workers end with the block."""
    with closing(Workers(jobs)) as workers:
        collection = Collection(wanted, notify, progress or Progress(), workers)
        try:
            yield collection
        except sqlite3.OperationalError as error:
            raise DctmError(
                f"the temporary spool failed ({error}); free some space, or set TMPDIR"
            ) from error
        finally:
            collection.spool.close()
