"""The main job: from a collection to a build folder."""

import json
import os
from collections.abc import Collection as Names
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple

from dctm import __version__, conversion
from dctm.collection import Collection
from dctm.errors import DctmError
from dctm.inference import infer
from dctm.normalisation.run import AGENT_COLUMNS, CHANGE_COLUMNS, Normaliser
from dctm.output import replacing_files
from dctm.readers.document import ReadOptions
from dctm.readers.sources import build_manifest
from dctm.reports import Report, write_report
from dctm.syntaxes import BUILD_OUTPUTS
from dctm.tables import Table
from dctm.validation.log import FindingLog
from dctm.validation.profiles import Profile
from dctm.validation.run import validate

FORMAT = 1
_GRAPHS = {"graph.ttl": ("ttl", "dc"), "topicmap.xtm": ("xtm", "topicmap")}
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


@dataclass(frozen=True)
class Stages:
    """The options of a build's stages, apart from those that its collection holds."""

    reading: ReadOptions
    profile: Profile
    reasoner: str | None = None


def _write_reports(folder: Folder, report: Report) -> None:
    for name, syntax in _REPORTS.items():
        if name in folder.files:
            with (folder.staging / name).open("wb") as stream:
                write_report(stream, syntax, report)


def build(collection: Collection, log: FindingLog, folder: Folder, stages: Stages) -> Built:
    """`log` has what reading found, and gains what the shapes find."""
    spool, reading = collection.spool, stages.reading
    if not spool.records:
        raise DctmError("the input has no Dublin Core record, so there is nothing to build")
    collection.note_merged_graphs()
    with ExitStack() as stack:

        def file(name: str) -> IO[bytes]:
            path = folder.staging / name if name in folder.files else Path(os.devnull)
            return stack.enter_context(path.open("wb"))

        normaliser = Normaliser(collection, reading.base)
        clean = normaliser.run(Table(file("changes.csv"), CHANGE_COLUMNS).extend)
        agents = normaliser.agent_rows()
        Table(file("agents.csv"), AGENT_COLUMNS).extend(agents)
        infer(clean, stages.reasoner)
        for name, (syntax, model) in _GRAPHS.items():
            if name in folder.files:
                conversion.write(clean.wanting(model), file(name), syntax)
        after = stack.enter_context(closing(FindingLog()))
        log.records = spool.records
        if any(name in folder.files for name in _REPORTS):
            infer(collection, stages.reasoner)
            before = validate(collection, log, stages.profile, with_census=True)
            clean.notify = lambda finding: None  # the first run has said it
            validate(clean, after, stages.profile)
            after.add_notices(log)
            _write_reports(folder, Report(before, after, collection.workers))
        manifest = {
            "format": FORMAT,
            "tool": "dctm",
            "version": __version__,
            "inputs": [asdict(each) for each in collection.files],
            "options": reading.as_json()
            | asdict(collection.wanted.map_options)
            | {"profile": stages.profile.name, "infer": stages.reasoner},
            "files": folder.files,
            "earlier_files": folder.earlier,
            "counts": {
                "records": spool.records,
                "deleted_records": spool.deleted,
                "superseded_records": spool.superseded,
                "agents": len(agents),
                "changes": normaliser.changes,
                "findings": log.count(),
                "findings_left": after.count(),
            },
        }
    text = json.dumps(manifest, indent=2, ensure_ascii=False) + "\n"
    (folder.staging / "manifest.json").write_bytes(text.encode())
    return Built(manifest, normaliser)
