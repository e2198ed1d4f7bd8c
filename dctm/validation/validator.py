"""Validates a whole collection."""

import marshal
from array import array
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from dctm.core.errors import DctmError
from dctm.core.findings import Notify, notice
from dctm.core.wording import count_noun
from dctm.engine.batches import unpack
from dctm.engine.collection import Collection
from dctm.engine.spool import GraphSummary
from dctm.io.scratch import scratch_file
from dctm.rdf.records import Batch, Description, Fragment
from dctm.rdf.terms import TYPE
from dctm.validation.checking import Checked, Rows, check, planner
from dctm.validation.completeness import Completeness, measure_completeness
from dctm.validation.log import FindingLog
from dctm.validation.profiles import Profile
from dctm.validation.shacl.data import Data, Index, OutsideBatchError
from dctm.validation.shacl.plans import Planner, Root, compiled
from dctm.validation.shacl.shapegraph import RECORD


@dataclass
class Validation:
    """What a report is made of."""

    log: FindingLog
    profile: Profile
    completeness: Completeness = field(default_factory=Completeness)
    engine: str = ""
    """What pySHACL did, as a sentence, if it did anything."""


def _stage(
    packed: bytes | None, summary: GraphSummary, with_completeness: bool, batch: Batch
) -> tuple[Checked | None, Completeness]:
    completeness = measure_completeness(batch) if with_completeness else Completeness()
    try:
        return check(packed, summary, batch) if packed else None, completeness
    except (OutsideBatchError, RecursionError):
        return None, completeness


def validate(
    collection: Collection,
    profile: Profile,
    log: FindingLog,
    notify: Notify,
    with_completeness: bool = False,
) -> Validation:
    """Add what the profile's shapes find to the log. `notify` is told what went unchecked."""
    validation = Validation(log, profile)
    for finding in profile.notices:
        notify(finding)
    try:
        with ExitStack() as stack:
            _Validator(collection, validation, stack).run(with_completeness, notify)
    except RecursionError:
        raise DctmError("a shape refers to itself along too long a chain of links") from None
    return validation


class _Validator:
    def __init__(self, collection: Collection, validation: Validation, stack: ExitStack) -> None:
        self._collection, self._spool = collection, collection.spool
        self._validation, self._log = validation, validation.log
        self._packed = validation.profile.packed
        self._shapes = compiled(self._packed)
        self._index = stack.enter_context(closing(Index(self._spool, self._shapes.reach())))
        self._keyed = stack.enter_context(scratch_file())
        self._digests: list[tuple[array[int], int]] = []
        self._records = self._others = 0

    def run(self, with_completeness: bool, notify: Notify) -> None:
        shapes, summary = self._shapes, self._spool.summary
        fast = [] if self._validation.profile.engine == "pyshacl" else shapes.fast
        if fast or with_completeness:
            stage = partial(_stage, self._packed if fast else None, summary, with_completeness)
            for number, (checked, completeness) in enumerate(
                self._collection.each_batch("Validating", stage)
            ):
                self._validation.completeness.add(completeness)
                if fast:
                    self._add(number, checked)
        self._add_repeated_keys()
        self._add_other_targets(fast)
        if slow := shapes.slow if fast else shapes.fast + shapes.slow:
            self._add_slow(slow)
        self._note_extent(notify)

    def _add(self, number: int, checked: Checked | None) -> None:
        if not checked:
            batch = unpack(self._spool.batch(number))
            checked = check(self._packed, self._spool.summary, batch, self._index)
        self._log.add_chunk(number, checked.chunk)
        self._records += checked.records
        self._others += checked.others
        self._digests.append((checked.digests, self._keyed.write(checked.keyed)))

    def _add_repeated_keys(self) -> None:
        """Digests are counted a sixteenth at a time, so that memory stays small."""
        parts = [array("q") for _ in range(16)]
        for digests, _ in self._digests:
            for digest in digests:
                parts[digest & 15].append(digest)
        repeated = {d for part in parts for d, count in Counter(part).items() if count > 1}
        self._keyed.seek(0)
        for number, (digests, size) in enumerate(self._digests):
            packed, rows = self._keyed.read(size), Rows(self._shapes)
            if not repeated.isdisjoint(digests):
                found = {each[1]: each[2:] for each in marshal.loads(packed) if each[0] in repeated}
                for result, (subject, source, line) in found.items():
                    fragment = Fragment(subject, [], source, line)
                    rows.add([result], Description(subject, [], fragments=[fragment]))
                self._log.add_chunk(("keys", number), rows.chunk())

    def _add_other_targets(self, roots: list[Root]) -> None:
        """sh:targetNode and sh:targetObjectsOf, whose nodes belong to no batch."""
        rows, summary = Rows(self._shapes), self._spool.summary
        plans, seen = planner(self._packed, summary), set()
        for root in roots:
            data = Data([], summary, self._index)
            objects = (node for each in root.objects_of for node in self._index.objects(each))
            for node in dict.fromkeys((*root.nodes, *objects)):
                description = self._description(node)
                is_record = description.is_record and description.subject == node
                targeting = plans.plan(data.properties(node), is_record).roots
                if not targeting and node not in seen:
                    seen.add(node)
                    self._records += is_record
                    self._others += not is_record
                if root not in targeting:
                    results = root.shape.validate(data, node)
                    rows.add([(r[0].node, *r[1:]) for r in results], description, data)
        self._log.add_chunk("targets", rows.chunk())

    def _description(self, node: str) -> Description:
        return self._spool.description(node) or Description(node, [])

    def _add_slow(self, roots: list[Root]) -> None:
        from dctm.validation.shacl.fallback import run_pyshacl  # slow to load, and seldom needed

        self._collection.progress.start("Running pySHACL", None)
        batch = list(self._spool.descriptions_in_order())
        statements = [s for each in batch for s in each.statements]
        if any(RECORD in root.classes for root in roots):
            statements += [(each.subject, TYPE, RECORD, "") for each in batch if each.is_record]
        owners = {s[0]: number for number, each in enumerate(batch) for s in each.statements}
        found = sorted(
            run_pyshacl(self._shapes, roots, statements),
            key=lambda each: (owners.get(each[0][1], len(batch)), str(each)),
        )
        rows, data = Rows(self._shapes), Data(batch, self._spool.summary, self._index)
        for focus, group in groupby(found, lambda each: each[0][1]):
            results = list(group)
            description = batch[owners[focus]] if focus in owners else Description(focus, [])
            rows.add([result for result, _ in results], description, data)
            for index, ((shape, *_), message) in enumerate(results, -len(results)):
                if message and message != self._shapes.rules.verdict(shape, "sparql").message:
                    rows.rows[index] = (*rows.rows[index][:5], message, *rows.rows[index][6:])
        self._log.add_chunk("pyshacl", rows.chunk())
        self._count_targets(batch, data, roots)
        total = len(self._shapes.fast + self._shapes.slow)
        why = "" if self._validation.profile.engine == "pyshacl" else ", being beyond SHACL Core,"
        self._validation.engine = (
            f"Of {count_noun(total, 'shape')}, {len(roots):,}{why} ran on pySHACL."
        )

    def _count_targets(self, batch: Batch, data: Data, slow: Iterable[Root]) -> None:
        plans = Planner(self._shapes.fast + self._shapes.slow, self._spool.summary)
        # Which nodes these target only pySHACL knows.
        is_open = any(not (root.classes or root.subjects_of) for root in slow)
        counts = Counter(
            each.is_record
            for each, nodes in zip(batch, data.owned, strict=True)
            if is_open or any(plans.plan(data.nodes[n], each.is_record).roots for n in nodes)
        )
        self._records, self._others = max(self._records, counts[True]), counts[False] + self._others

    def _note_extent(self, notify: Notify) -> None:
        """Checking nothing is not a pass."""
        records = self._spool.records
        # In the CRM every node counts, and none is a record.
        if self._validation.profile.checks_crm and self._others:
            self._log.records = self._records + self._others
            return
        is_own = self._validation.profile.is_built_in
        self._log.records = self._records or (0 if is_own or records else self._others)
        if not self._log.records and (is_own or not self._others):
            cause = "the input has no Dublin Core record"
            if records:
                cause = f"no shape targets any of the {count_noun(records, 'record')}"
            notify(notice("no-records", f"0 records checked: {cause}"))
        elif self._records < records:
            left = f"{records - self._records:,} of {count_noun(records, 'record')}"
            notify(notice("unchecked-records", f"no shape targets {left}"))
