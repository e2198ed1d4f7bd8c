"""The main job: from a collection to a build folder."""

import json
import os
from collections.abc import Collection as Names
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import IO, Any, NamedTuple

from dctm.core.errors import DctmError
from dctm.core.syntaxes import BUILD_OUTPUTS
from dctm.core.version import __version__
from dctm.engine.collection import Collection
from dctm.inference import infer
from dctm.io.output import file_digest, replacing_files
from dctm.io.safe_csv import Table
from dctm.jobs import convert as conversion
from dctm.normalisation.agents.decisions import UserDecisions, load_decided
from dctm.normalisation.changes import CHANGE_COLUMNS
from dctm.normalisation.normaliser import NormaliseOptions, Normaliser
from dctm.reports import Report, write_report
from dctm.sources.document import ReadOptions
from dctm.sources.files import BUILD_FORMAT, build_manifest
from dctm.validation.log import FindingLog
from dctm.validation.profiles import Profile
from dctm.validation.validator import validate

_GRAPHS = {
    "graph.ttl": ("ttl", "dc"),
    "topicmap.xtm": ("xtm", "topicmap"),
    "crm.ttl": ("ttl", "crm"),
}
_EDITED = ("review.csv", "agents.csv")
_REPORTS = {"report.html": "html", "report.json": "json", "findings.csv": "csv"}


@dataclass(frozen=True)
class Stages:
    """The options of a build's stages, apart from those that its collection holds."""

    reading: ReadOptions
    profile: Profile
    reasoner: str | None = None
    decisions: str | PathLike[str] | None = None
    agents: str | PathLike[str] | None = None
    only_agents: bool = False


class Folder(NamedTuple):
    """Where a build writes until it is whole."""

    staging: Path
    files: list[str]
    earlier: list[str]
    """Files of an earlier build that this one leaves as they are."""
    decided: UserDecisions
    agents_digest: str | None
    """Of an earlier `agents.csv` that holds nothing but what a build would make again."""


class Built(NamedTuple):
    manifest: dict[str, Any]
    summary: str
    """Of normalising."""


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
def build_folder(
    path: Path, only: Names[str] | None, inputs: Names[Path], stages: Stages
) -> Iterator[Folder]:
    """Entered before anything is read, so that a folder that will not do is refused at once."""
    files = _files(only)
    manifest: dict[str, Any] = build_manifest(path) or {}
    if manifest and manifest.get("format") != BUILD_FORMAT:
        raise DctmError(f"{path}: a later dctm built it; upgrade, or choose another -o")
    own = [*manifest.get("files", ()), *manifest.get("earlier_files", ())]
    earlier = [name for name in own if name not in files and (path / name).exists()]
    own += ["manifest.json"] if manifest else []
    with replacing_files(path, ["manifest.json", *files], own, inputs) as staging:
        # What people typed into the earlier build counts, whether or not they name its files.
        review, agents = (path / n if n in own and (path / n).exists() else None for n in _EDITED)
        digest = manifest.get("agents_digest") if agents else None
        if agents and digest != file_digest(agents):
            digest = None
        decided = load_decided(
            [Path(each) for each in (review, stages.decisions) if each],
            [Path(each) for each in (None if digest else agents, stages.agents) if each],
        )
        yield Folder(staging, files, earlier, decided, digest)


def _normalise(collection: Collection, folder: Folder, stages: Stages) -> tuple[Collection, Built]:
    options = NormaliseOptions(stages.reading.base, folder.decided, stages.only_agents)
    normaliser = Normaliser(collection, options)
    with _file(folder, "changes.csv") as stream:
        Table(stream, CHANGE_COLUMNS)
        clean = normaliser.run(stream.write)
    counts = {"agents": normaliser.agents, "changes": normaliser.changes}
    for name, write in (
        ("review.csv", normaliser.write_review),
        ("agents.csv", normaliser.write_agents),
    ):
        if name in folder.files:
            with _file(folder, name) as stream:
                write(stream)
    return clean, Built(counts, normaliser.summary())


def _file(folder: Folder, name: str) -> IO[bytes]:
    return (folder.staging / name if name in folder.files else Path(os.devnull)).open("wb")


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
        clean, (counts, summary) = _normalise(collection, folder, stages)
        digest = folder.agents_digest
        if "agents.csv" in folder.files:
            digest = None if folder.decided.agents else file_digest(folder.staging / "agents.csv")
        infer(clean, stages.reasoner)
        for name, (syntax, model) in _GRAPHS.items():
            if name in folder.files:
                with _file(folder, name) as stream:
                    conversion.write(clean.wanting(model), stream, syntax)
        after = stack.enter_context(closing(FindingLog()))
        log.records = spool.records
        if any(name in folder.files for name in _REPORTS):
            infer(collection, stages.reasoner)
            before = validate(collection, log, stages.profile, with_completeness=True)
            clean.notify = lambda finding: None  # the first run has said it
            validate(clean, after, stages.profile)
            after.add_notices(log)
            _write_reports(folder, Report(before, after, collection.workers))
        manifest = {
            "format": BUILD_FORMAT,
            "tool": "dctm",
            "version": __version__,
            "inputs": [asdict(each) for each in collection.files],
            "options": reading.as_json()
            | asdict(collection.wanted.map_options)
            | {"profile": stages.profile.name, "infer": stages.reasoner}
            | {"only_agents": stages.only_agents}
            | {"default_type": collection.wanted.crm_options.default_type}
            | {
                n: p and Path(p).name
                for n, p in (("decisions", stages.decisions), ("agents", stages.agents))
            },
            "files": folder.files,
            "earlier_files": folder.earlier,
            "agents_digest": digest,
            "counts": {
                "records": spool.records,
                "deleted_records": spool.deleted,
                "superseded_records": spool.superseded,
                **counts,
                "findings": log.count(),
                "findings_left": after.count(),
            },
        }
    text = json.dumps(manifest, indent=2, ensure_ascii=False) + "\n"
    (folder.staging / "manifest.json").write_bytes(text.encode())
    return Built(manifest, summary)
