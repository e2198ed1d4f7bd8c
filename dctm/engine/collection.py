"""A run's input, read once: descriptions in the spool, and any topic maps merged into one."""

import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import groupby
from typing import TYPE_CHECKING, TypeVar

from dctm.core.errors import DctmError, NotMetadataError, ReadError
from dctm.core.findings import Finding, Notify, is_loss, notice
from dctm.core.progress import Progress
from dctm.core.syntaxes import MAP_SYNTAXES, RDF_SYNTAXES, Model
from dctm.engine.batches import (
    BATCH_BYTES,
    PackedBatch,
    pack,
    pack_fragment,
    unpack,
    unpack_fragment,
)
from dctm.engine.refinements import dcmi_equivalents
from dctm.engine.spool import GraphSummary, Spool
from dctm.engine.workers import Workers
from dctm.io.scratch import scratch_error, scratch_file
from dctm.projections.options import CrmOptions, MapOptions
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import TM, abbreviate
from dctm.rdf.records import Batch, Fragment, Statement, Version
from dctm.rdf.terms import SUBPROPERTY_OF
from dctm.rdf.vocabulary import is_dublin_core
from dctm.readers import READERS
from dctm.readers.sniffing import sniff
from dctm.sources.document import Document, ReadOptions
from dctm.sources.files import Source, Sources
from dctm.sources.links import Links

if TYPE_CHECKING:
    from dctm.jobs.input_maps import InputMaps
    from dctm.topicmaps.model import TopicMap

Task = TypeVar("Task")
Result = TypeVar("Result")

_TOPIC_MAP = f"<{TM}TopicMap>"


@dataclass(frozen=True)
class Wanted:
    """What a run wants of its input."""

    model: Model = "dc"
    map_options: MapOptions = field(default_factory=MapOptions)
    check_maps: bool = False
    schema: Sequence[Statement] = ()
    """What the user declares of terms, apart from the data."""
    terms: frozenset[str] = frozenset()
    """The properties of the user's application profile."""
    keeps_crm: bool = False
    """Whether CRM input is itself what is to be checked."""
    crm_options: CrmOptions = field(default_factory=CrmOptions)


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
        self.links = Links()
        self.was_crm = False
        self.topic_map: TopicMap | None = None
        self.files: list[InputFile] = []
        self.notify = notify
        self.progress = progress
        self.workers = workers
        self.wanted = wanted
        self.map_statements: list[Batch] = []
        """For the shapes of topic maps, if those are to be checked."""
        self.map_names: list[str] = []
        self._said: set[str] = set()
        self.spools = [self.spool]
        """Its own, and those of the collections that are made from it."""

    @property
    def schema(self) -> list[Statement]:
        summary = self.spool.summary
        danish = [
            s
            for s in vocabulary.statements("dkabm")
            if s[1] == SUBPROPERTY_OF and s[0] in summary.properties
        ]
        return list(dict.fromkeys((*self.wanted.schema, *summary.schema, *danish)))

    @property
    def refinements(self) -> list[Statement]:
        return [statement for statement in self.schema if statement[1] == SUBPROPERTY_OF]

    def dcmi_equivalents(self) -> list[Statement]:
        """What its properties come to in DCMI's terms."""
        return dcmi_equivalents(self.spool.summary.properties, self.refinements)

    def wanting(self, model: Model) -> "Collection":
        other = copy(self)
        other.wanted = replace(self.wanted, model=model)
        return other

    def read(self, sources: Sources, options: ReadOptions) -> None:
        if sources.size > BATCH_BYTES:
            self.workers.start()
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
        properties = self.spool.shared_properties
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

    def map_batches(
        self,
        label: str,
        stage: Callable[[Task], tuple[Batch, Result]],
        tasks: Iterable[tuple[Task, int]],
        take: Callable[[Result], None],
    ) -> "Collection":
        """A new collection of the batches that a stage gives. `take` gets its other results."""
        other = copy(self)
        other.spool = Spool(self.notify)
        other.spool.shared_properties = set(self.spool.shared_properties)
        other.spool.summary.has_named_graphs = self.spool.summary.has_named_graphs
        self.spools.append(other.spool)
        for batch, summary, result in self.each_task(label, partial(_repacked, stage), tasks):
            other.spool.add_batch(batch, summary)
            take(result)
        return other

    def amend(self, fragments: Iterable[Fragment]) -> None:
        """They may come from a pass over this collection, which must not see them yet."""
        with scratch_file() as waiting:
            for packed in map(pack_fragment, fragments):
                waiting.write(len(packed).to_bytes(4) + packed)
            waiting.seek(0)
            while size := int.from_bytes(waiting.read(4)):
                self.spool.amend(unpack_fragment(waiting.read(size)))

    def _read_file(self, source: Source, number: int, options: ReadOptions) -> None:
        file = InputFile(source.name, source.size)
        self.files.append(file)

        def notify(finding: Finding) -> None:
            if is_loss(finding):
                file.status = "unreadable"
            self.notify(finding)

        document = Document(source, number, options, notify, self.progress.advance, self.links)
        before = self.spool.last, len(self.map_names)
        try:
            file.syntax = options.syntax or sniff(document)
            if file.syntax in MAP_SYNTAXES:
                self._maps.read(document, file.syntax)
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
        start = self.spool.last
        try:
            for fragment, version in items:
                self.spool.add(fragment, version)
        finally:
            if self.wanted.model and _TOPIC_MAP in self.spool.summary.classes:
                self.spool.summary.classes.remove(_TOPIC_MAP)
                self._maps.add_rdf_form(self.spool.pop_since(start), base, name)

    @cached_property
    def _maps(self) -> "InputMaps":
        from dctm.jobs.input_maps import InputMaps  # much to load, and most runs have no map

        return InputMaps(self.map_names)

    def _seal(self) -> None:
        wanted = self.wanted
        if self.map_names and wanted.model == "topicmap":
            self.topic_map = self._maps.merged()
        elif self.map_names:
            strict = wanted.map_options.mapping == "maicher"
            statements = self._maps.dublin_core(
                wanted.terms, strict, wanted.check_maps, self.workers, self.notify
            )
            for fragment in _fragments(statements, ", ".join(self.map_names) or None):
                self.spool.add(fragment)
            self.map_statements = self._maps.to_check
        self.spool.seal(partial(self.links.fragments, self.notify))
        if wanted.model in ("dc", "simple") and not wanted.keeps_crm and self._is_crm():
            self._project_back_from_crm()

    def _is_crm(self) -> bool:
        """Titled records that only have some CRM statements beside them stay as they are."""
        properties = self.spool.summary.properties
        crm = [each for each in properties if "-crm.org/" in each]
        names_things = any(re.search("[/#](P1|P102|P190)i?_", each) for each in crm)
        return names_things or (bool(crm) and properties.isdisjoint(vocabulary.family("title")))

    def _project_back_from_crm(self) -> None:
        from dctm.projections.crm.from_crm import from_crm

        self.note_merged_graphs()
        self.progress.start("Projecting back", None)
        batches, self.spool = map(unpack, self.spool.batches()), Spool(self.notify)
        self.spools.append(self.spool)
        statements = (s for batch in batches for each in batch for s in each.statements)
        source = self.files[0].name if len(self.files) == 1 else None
        for fragment in _fragments(from_crm(statements, self.notify), source):
            self.spool.add(fragment)
        self.spool.seal(lambda deleted: ())
        self.was_crm = True

    def note_merged_graphs(self) -> None:
        if self.spool.summary.has_named_graphs and "merged-graphs" not in self._said:
            self._said.add("merged-graphs")
            self.notify(notice("merged-graphs", "the output cannot keep the names of the graphs"))


def _unpacked(stage: Callable[[Batch], Result], batch: PackedBatch) -> Result:
    return stage(unpack(batch))


def _repacked(
    stage: Callable[[Task], tuple[Batch, Result]], task: Task
) -> tuple[PackedBatch, GraphSummary, Result]:
    batch, result = stage(task)
    summary = GraphSummary()
    summary.note([statement for each in batch for statement in each.statements])
    return [pack(each) for each in batch], summary, result


def _fragments(statements: Iterable[Statement], source: str | None) -> Iterator[Fragment]:
    for subject, group in groupby(statements, lambda statement: statement[0]):
        yield Fragment(subject, list(group), source)


@contextmanager
def collecting(
    wanted: Wanted,
    notify: Notify,
    progress: Progress | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Iterator[Collection]:
    """An empty collection, whose spool and workers end with the block."""
    with closing(Workers(jobs, scheduler)) as workers:
        collection = Collection(wanted, notify, progress or Progress(), workers)
        try:
            yield collection
        except sqlite3.OperationalError as error:
            raise scratch_error(error) from error
        finally:
            collection.links.close()
            for spool in collection.spools:
                spool.close()
