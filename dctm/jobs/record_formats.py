"""Writes a collection in the formats that hold records, and not any graph."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import IO

from dctm.core.errors import DctmError
from dctm.core.findings import Finding, notice
from dctm.core.wording import counted
from dctm.engine.collection import Collection
from dctm.io.safe_csv import Table
from dctm.projections import simple
from dctm.rdf.records import Batch
from dctm.writers import Joiner, dkabm, oai_dc, table


def _write_csv(collection: Collection, stream: IO[bytes]) -> None:
    found = collection.each_batch("Finding columns", table.columns)
    header = list({"iri": None} | {column: None for columns in found for column in columns})
    output = Table(stream, header)
    for rows in collection.each_batch("Writing", partial(table.rows, header)):
        output.extend(rows)


def dumbed_down(collection: Collection) -> Collection:
    """Its records in the fifteen elements. What has no place there is counted."""
    left_out: Counter[str] = Counter()
    collection.note_merged_graphs()
    tasks = ((batch, len(batch)) for batch in collection.spool.batches(simple.LINKED))
    stage = simple.DumbDown(collection.dcmi_equivalents())
    result = collection.map_batches("Dumbing down", stage, tasks, left_out.update)
    result.spool.summary.has_named_graphs = False
    _report(collection, "no-element", "simple Dublin Core has no element", left_out)
    return result.wanting("dc")


def _report(collection: Collection, rule: str, lack: str, left_out: Counter[str]) -> None:
    if left_out:
        collection.notify(
            notice(rule, f"{lack} for these, which are left out: {counted(left_out)}")
        )


def _render_oai_dc(batch: Batch) -> tuple[str, Counter[str], list[Finding]]:
    findings: list[Finding] = []
    return "".join(oai_dc.render(each, findings.append) for each in batch), Counter(), findings


def _write_xml(
    collection: Collection,
    joiner: Joiner,
    render: Callable[[Batch], tuple[str, Counter[str], list[Finding]]],
    linked: frozenset[str] = frozenset(),
) -> Counter[str]:
    left_out: Counter[str] = Counter()
    for text, counts, findings in collection.each_batch("Writing", render, linked):
        joiner.add(text)
        left_out += counts
        for finding in findings:
            collection.notify(finding)
    joiner.finish()
    return left_out


def _need_records(collection: Collection, syntax: str) -> None:
    if not collection.spool.records:
        raise DctmError(f"the input has no Dublin Core record, and {syntax} needs one")


def _write_oai_dc(collection: Collection, stream: IO[bytes]) -> None:
    _need_records(collection, "oai_dc")
    _write_xml(collection, Joiner(stream, oai_dc.HEADER, "", oai_dc.FOOTER), _render_oai_dc)


def _write_dkabm(collection: Collection, stream: IO[bytes]) -> None:
    _need_records(collection, "dkabm")
    joiner = Joiner(stream, dkabm.HEADER, "", dkabm.FOOTER)
    left_out = _write_xml(
        collection, joiner, dkabm.Writer(collection.dcmi_equivalents()), dkabm.LINKED
    )
    _report(collection, "lossy-syntax", "DKABM has no place", left_out)


RECORD_WRITERS = {"csv": _write_csv, "oai_dc": _write_oai_dc, "dkabm": _write_dkabm}
