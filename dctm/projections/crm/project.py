"""Runs the projection to CIDOC CRM over a whole collection."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import TypeVar

from dctm.core.findings import Finding, Notify, notice
from dctm.core.wording import count_noun, counted
from dctm.engine.batches import PackedBatch, unpack_fragment
from dctm.engine.collection import Collection
from dctm.projections.crm.facts import step
from dctm.projections.crm.to_crm import CrmProjection, Linked, Task
from dctm.projections.options import CrmOptions

Result = TypeVar("Result")

_FATES = {"note": "became notes", "kept": "keep their own triples"}


def projection_for(collection: Collection, options: CrmOptions) -> CrmProjection:
    properties = sorted(collection.spool.summary.properties)
    return CrmProjection(properties, collection.dcmi_equivalents(), collection.schema, options)


def tasks(collection: Collection, projection: CrmProjection) -> Iterator[tuple[Task, int]]:
    """Each batch, with what decides the kinds of the nodes that it links to."""
    spool, assumed, large = collection.spool, dict[str, str](), dict[str, Linked]()
    if projection.part_links:
        for rows in collection.each_batch("Finding kinds", projection.assumed):
            for target, nature in rows:
                if not spool.is_record(target):
                    assumed[target] = min(nature, assumed.get(target, nature))

    @lru_cache(maxsize=2**13)
    def look_up(node: str) -> Linked | None:
        if node in large:
            return large[node]
        description = spool.description(node)
        found = projection.linked(description) if description else None
        if node in assumed:
            own = found.statements if found else []
            found = Linked(node, [*own, (node, step("assumed"), assumed[node], "")], False)
        if description and found and len(description.statements) > 1000:
            large[node] = found  # too costly to read again
        return found

    def linked(batch: PackedBatch) -> Iterator[tuple[str, Linked]]:
        statements = [s for each in batch for f in each.fragments for s in unpack_fragment(f)[1]]
        hanging = {s[0] for s in statements} - {each.subject for each in batch}
        for node in {
            o: None
            for _, p, o, _ in statements
            if o[0] == "_" or (o[0] == "<" and p not in projection.agent_links)
        }:
            if node not in hanging and (found := look_up(node)):
                yield node, found

    for batch in spool.batches():
        yield Task(batch, dict(linked(batch))), len(batch)


def _stage(
    projection: CrmProjection, render: Callable[[str], Result], task: Task
) -> tuple[Result, Counter[tuple[str, str]], list[Finding]]:
    triples, counts, findings = projection.construct(task)
    return render(triples), counts, findings


def project(
    collection: Collection, options: CrmOptions, render: Callable[[str], Result], notify: Notify
) -> Iterator[Result]:
    """What `render` makes of the N-Triples of each batch. Batches may repeat a shared node."""
    projection, counts = projection_for(collection, options), Counter[tuple[str, str]]()
    yield render(projection.head())
    stage = partial(_stage, projection, render)
    for result, more, findings in collection.each_task(
        "Projecting", stage, tasks(collection, projection)
    ):
        counts += more
        for finding in findings:
            notify(finding)
        yield result
    for fate, words in _FATES.items():
        if found := {term: count for (each, term), count in counts.items() if each == fate}:
            message = f"these have no CRM rule for their kind, and {words}: {counted(found)}"
            notify(notice("no-crm-rule", message))
    if untyped := counts["untyped", "dc:type"]:
        kind = options.default_type or "an information object"
        message = f"{count_noun(untyped, 'record')} with no known type: each was taken as {kind}"
        notify(notice("assumed-type", message))
