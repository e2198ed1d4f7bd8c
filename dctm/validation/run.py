"""Validates a whole collection."""

from dctm.collection import Collection
from dctm.findings import notice
from dctm.validation.checking import check
from dctm.validation.log import FindingLog
from dctm.validation.maps import check_map


def validate(collection: Collection, log: FindingLog) -> None:
    log.records = collection.spool.records
    if not log.records:
        log.add(notice("no-records", "0 records checked: the input has no Dublin Core record"))
    for findings in collection.each_batch("Validating", check):
        log.extend(findings)
    validate_maps(collection, log)


def validate_maps(collection: Collection, log: FindingLog) -> None:
    # Maicher lets any property be an occurrence or an association.
    skipped = "map-form" if collection.wanted.map_options.mapping == "maicher" else None
    for findings in collection.workers.map(check_map, filter(None, collection.map_statements)):
        log.extend(finding for finding in findings if finding.rule != skipped)
