"""A collection of descriptions on disk, and the running of a stage on each of its batches."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from typing import TypeVar

from dctm.core.progress import Progress
from dctm.engine.batches import PackedBatch, pack, pack_fragment, unpack, unpack_fragment
from dctm.engine.refinements import dcmi_equivalents
from dctm.engine.spool import GraphSummary, Spool
from dctm.engine.workers import Workers
from dctm.io.scratch import scratch_file
from dctm.rdf import vocabulary
from dctm.rdf.records import Batch, Fragment, Statement
from dctm.rdf.terms import SUBPROPERTY_OF

Task = TypeVar("Task")
Result = TypeVar("Result")


class Collection:
    """The descriptions in a spool, with their schema and the workers that run stages on them.

    `declared` is what the user says of terms, apart from the data. The spool lasts until `stack`
    is closed.
    """

    def __init__(
        self, declared: Sequence[Statement], workers: Workers, progress: Progress, stack: ExitStack
    ) -> None:
        self.spool = stack.enter_context(closing(Spool()))
        self.workers, self.progress = workers, progress
        self._declared, self._stack = declared, stack

    def empty_copy(self) -> "Collection":
        """Return a collection with the same declarations and workers, and no descriptions."""
        return Collection(self._declared, self.workers, self.progress, self._stack)

    @property
    def schema(self) -> list[Statement]:
        """What the user, the data and DKABM declare of the terms in use."""
        summary = self.spool.summary
        danish = [
            (term, predicate, value, graph)
            for term, predicate, value, graph in vocabulary.statements("dkabm")
            if predicate == SUBPROPERTY_OF and term in summary.properties
        ]
        return list(dict.fromkeys((*self._declared, *summary.schema, *danish)))

    @property
    def refinements(self) -> list[Statement]:
        """The schema's rdfs:subPropertyOf statements."""
        return [(s, p, o, g) for s, p, o, g in self.schema if p == SUBPROPERTY_OF]

    def dcmi_equivalents(self) -> list[Statement]:
        """Return the DCMI term and element that each of its properties comes under."""
        return dcmi_equivalents(self.spool.summary.properties, self.refinements)

    def each_batch(
        self, label: str, stage: Callable[[Batch], Result], linked: frozenset[str] = frozenset()
    ) -> Iterator[Result]:
        """Yield a stage's result for each batch, in order. For `linked`, see `Spool.batches`."""
        tasks = ((batch, len(batch)) for batch in self.spool.batches(linked))
        return self.each_task(label, partial(_on_unpacked, stage), tasks)

    def each_task(
        self, label: str, stage: Callable[[Task], Result], tasks: Iterable[tuple[Task, int]]
    ) -> Iterator[Result]:
        """Yield a stage's result for each task: a batch with further inputs, and its length."""
        self.progress.start(label, self.spool.descriptions)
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
        """Return a new collection of the batches that a stage gives. `take` gets its results."""
        other = self.empty_copy()
        other.spool.shared_properties = set(self.spool.shared_properties)
        other.spool.summary.has_named_graphs = self.spool.summary.has_named_graphs
        for batch, summary, result in self.each_task(label, partial(_repacked, stage), tasks):
            other.spool.add_batch(batch, summary)
            take(result)
        return other

    def amend(self, fragments: Iterable[Fragment]) -> None:
        """Add fragments, buffering them on disk until the pass that yields them ends."""
        with scratch_file() as waiting:
            for packed in map(pack_fragment, fragments):
                waiting.write(len(packed).to_bytes(4) + packed)
            waiting.seek(0)
            while size := int.from_bytes(waiting.read(4)):
                self.spool.amend(unpack_fragment(waiting.read(size)))


def _on_unpacked(stage: Callable[[Batch], Result], batch: PackedBatch) -> Result:
    return stage(unpack(batch))


def _repacked(
    stage: Callable[[Task], tuple[Batch, Result]], task: Task
) -> tuple[PackedBatch, GraphSummary, Result]:
    batch, result = stage(task)
    summary = GraphSummary()
    summary.note([statement for each in batch for statement in each.statements])
    return [pack(each) for each in batch], summary, result
