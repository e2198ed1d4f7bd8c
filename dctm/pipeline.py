"""The main job: from a collection to a build folder."""

import json
import os
from collections.abc import Collection as Names
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

from dctm import __version__, writers
from dctm.collection import Collection
from dctm.errors import DctmError
from dctm.findings import Finding, notices
from dctm.normalisation.run import AGENT_COLUMNS, CHANGE_COLUMNS, Normaliser
from dctm.output import replacing_files
from dctm.projections.to_map import LINKED, Projection
from dctm.readers.document import ReadOptions
from dctm.readers.sources import build_manifest
from dctm.records import Batch
from dctm.reports import REPORTS
from dctm.syntaxes import BUILD_OUTPUTS
from dctm.tables import Table
from dctm.topicmaps import streaming
from dctm.validation.checking import check
from dctm.validation.log import FindingLog
from dctm.validation.run import validate_maps

FORMAT = 1
_REPORTS = {"report.html": "html", "report.json": "json", "findings.csv": "csv"}


class Folder(NamedTuple):
    """Where a build writes until it is whole."""

    staging: Path
    files: list[str]
    earlier: list[str]
    """Files of an earlier build that this one leaves as they are."""


class Built(NamedTuple):
    manifest: dict[str, Any]
    normaliser: Normaliser


def _files(only: Names[str] | None) -> list[str]:
    """`--only` takes the names of outputs or of their files."""
    every = [name for names in BUILD_OUTPUTS.values() for name in names]
    wanted: set[str] = set()
    for name in only or every:
        if name not in BUILD_OUTPUTS and name not in every:
            raise DctmError(
                f"a build has no output {name!r}; choose from {', '.join(BUILD_OUTPUTS)}"
            )
        wanted.update(BUILD_OUTPUTS.get(name, [name]))
    return [name for name in every if name in wanted]


@contextmanager
def build_folder(path: Path, only: Names[str] | None, inputs: Names[Path]) -> Iterator[Folder]:
    """Entered before anything is read, so that a folder that will not do is refused at once."""
    files = _files(only)
    manifest: dict[str, Any] = build_manifest(path) or {}
    if manifest and manifest.get("format") != FORMAT:
        raise DctmError(f"{path}: a later dctm built it; upgrade, or choose another -o")
    own = [*manifest.get("files", ()), *manifest.get("earlier_files", ())]
    earlier = [name for name in own if name not in files and (path / name).exists()]
    own += ["manifest.json"] if manifest else []
    with replacing_files(path, ["manifest.json", *files], own, inputs) as staging:
        yield Folder(staging, files, earlier)


class _Output(NamedTuple):
    found: list[Finding]
    left: list[Finding]
    turtle: str
    topics: streaming.Part | None


def _stage(files: Names[str], projection: Projection, before: Batch, after: Batch) -> _Output:
    found: list[Finding] = []
    left: list[Finding] = []
    if any(name in files for name in _REPORTS):
        left = check(after)
        still = {finding._result for finding in left}
        found = [f if f._result in still else replace(f, _mended=True) for f in check(before)]
    turtle = writers.render(after, "ttl", found.append) if "graph.ttl" in files else ""
    topics = None
    if "topicmap.xtm" in files:
        topics, unwritable = projection.render("xtm", after)
        found += unwritable
    return _Output(found, left, turtle, topics)


def build(collection: Collection, log: FindingLog, folder: Folder, reading: ReadOptions) -> Built:
    """`log` has what reading found, and gains what the shapes find."""
    spool, mapping = collection.spool, collection.wanted.map_options
    if not spool.records:
        raise DctmError("the input has no Dublin Core record, so there is nothing to build")
    collection.note_merged_graphs()
    validate_maps(collection, log)
    normaliser = Normaliser(collection, reading.base)
    projection = Projection(spool.refinements, mapping)
    with ExitStack() as stack:

        def file(name: str) -> IO[bytes]:
            path = folder.staging / name if name in folder.files else Path(os.devnull)
            return stack.enter_context(path.open("wb"))

        after = stack.enter_context(closing(FindingLog()))
        log.records = after.records = spool.records
        graph = writers.joiner(file("graph.ttl"), "ttl")
        changes = Table(file("changes.csv"), CHANGE_COLUMNS)
        head = projection.head()
        topic_map = streaming.MapWriter(file("topicmap.xtm"), "xtm", head, collection.notify)
        for output, changed in normaliser.each_change(
            "Building", partial(_stage, folder.files, projection), LINKED
        ):
            for finding in output.found:
                collection.notify(finding)
            after.extend(output.left)
            graph.add(output.turtle)
            changes.extend(changed)
            if output.topics:
                topic_map.add(output.topics)
        graph.finish()
        topic_map.finish()
        agents = normaliser.agent_rows()
        Table(file("agents.csv"), AGENT_COLUMNS).extend(agents)
        after.extend(finding for finding in log if finding.rule in notices())
        for name, syntax in _REPORTS.items():
            if name in folder.files:
                REPORTS[syntax](file(name), log, after)
        manifest = {
            "format": FORMAT,
            "tool": "dctm",
            "version": __version__,
            "inputs": [asdict(each) for each in collection.files],
            "options": reading.as_json() | asdict(mapping),
            "files": folder.files,
            "earlier_files": folder.earlier,
            "counts": {
                "records": spool.records,
                "deleted_records": spool.deleted,
                "superseded_records": spool.superseded,
                "agents": len(agents),
                "changes": normaliser.changes,
                "findings": sum(summary.count for summary in log.summaries()),
                "findings_left": sum(summary.count for summary in after.summaries()),
            },
        }
    text = json.dumps(manifest, indent=2, ensure_ascii=False) + "\n"
    (folder.staging / "manifest.json").write_bytes(text.encode())
    return Built(manifest, normaliser)
