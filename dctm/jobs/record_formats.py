"""Writes a collection in the formats that hold records, and not any graph."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import IO

from dctm.core.errors import DctmError
from dctm.core.findings import Finding, Notify, notice, pass_on_findings
from dctm.core.wording import counted
from dctm.engine.collection import Collection
from dctm.io.safe_csv import Table
from dctm.rdf.records import Batch
from dctm.writers import Joiner, dkabm, oai_dc, table, write_joined


def _write_csv(collection: Collection, stream: IO[bytes], notify: Notify) -> None:
    found = collection.each_batch("Finding columns", table.columns)
    header = list({"iri": None} | {column: None for columns in found for column in columns})
    output = Table(stream, header)
    for rows in collection.each_batch("Writing", partial(table.rows, header)):
        output.extend(rows)


def _render_oai_dc(batch: Batch) -> tuple[str, list[Finding]]:
    findings: list[Finding] = []
    return "".join(oai_dc.render(each, findings.append) for each in batch), findings


def _need_records(collection: Collection, syntax: str) -> None:
    if not collection.spool.records:
        raise DctmError(f"the input has no Dublin Core record, and {syntax} needs one")


def _write_oai_dc(collection: Collection, stream: IO[bytes], notify: Notify) -> None:
    _need_records(collection, "oai_dc")
    texts = pass_on_findings(collection.each_batch("Writing", _render_oai_dc), notify)
    write_joined(Joiner(stream, oai_dc.HEADER, "", oai_dc.FOOTER), texts)


def _write_dkabm(collection: Collection, stream: IO[bytes], notify: Notify) -> None:
    _need_records(collection, "dkabm")
    stage, left_out = dkabm.DkabmStage(collection.dcmi_equivalents()), Counter[str]()

    def results() -> Iterator[tuple[str, list[Finding]]]:
        for text, counts, findings in collection.each_batch(
            "Writing", stage, dkabm.LINKED_PROPERTIES
        ):
            left_out.update(+counts)
            yield text, findings

    joiner = Joiner(stream, dkabm.HEADER, "", dkabm.FOOTER)
    write_joined(joiner, pass_on_findings(results(), notify))
    if left_out:
        message = f"DKABM has no place for these, which are left out: {counted(left_out)}"
        notify(notice("lossy-syntax", message))


RECORD_WRITERS = {"csv": _write_csv, "oai_dc": _write_oai_dc, "dkabm": _write_dkabm}
