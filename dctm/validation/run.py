"""Validates a whole collection."""

from dctm.collection import Collection
from dctm.findings import notice
from dctm.validation.checking import check
from dctm.validation.log import FindingLog


def validate(collection: Collection, log: FindingLog) -> None:
    log.records = collection.spool.records
    if not log.records:
        log.add(notice("no-records", "0 records checked: the input has no Dublin Core record"))
    for findings in collection.each_batch("Validating", check):
        log.extend(findings)
