"""The folder that a build writes: which files, what earlier builds left, and the manifest."""

import json
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from dctm.core.errors import DctmError
from dctm.core.syntaxes import BUILD_OUTPUTS
from dctm.core.version import __version__
from dctm.io.output import file_digest, replacing_files
from dctm.jobs.read import InputFile
from dctm.normalisation.agents.decisions import UserDecisions, load_decisions
from dctm.sources.files import BUILD_FORMAT, build_manifest


class StagingFolder(NamedTuple):
    """The hidden folder in which a build writes until it is whole."""

    path: Path
    files: list[str]
    """The files that this build is to write."""
    earlier_files: list[str]
    """Files of an earlier build that this one leaves as they are."""
    decisions: UserDecisions
    earlier_agents_digest: str | None
    """The digest of the earlier `agents.csv`, if nobody has edited that."""

    def open(self, name: str) -> IO[bytes]:
        """Open a file for writing. One that `--only` leaves out is written nowhere."""
        return (self.path / name if name in self.files else Path(os.devnull)).open("wb")

    def write_manifest(
        self, inputs: list[InputFile], options: dict[str, object], counts: dict[str, int]
    ) -> dict[str, Any]:
        """Write `manifest.json`, after all other files, and return its content."""
        digest = self.earlier_agents_digest
        if "agents.csv" in self.files:
            # With no digest, the next build reads the file, and so keeps what people chose.
            digest = None if self.decisions.agents else file_digest(self.path / "agents.csv")
        manifest = {
            "format": BUILD_FORMAT,
            "tool": "dctm",
            "version": __version__,
            "inputs": [vars(each) for each in inputs],
            "options": options,
            "files": self.files,
            "earlier_files": self.earlier_files,
            "agents_digest": digest,
            "counts": counts,
        }
        text = json.dumps(manifest, indent=2, ensure_ascii=False) + "\n"
        (self.path / "manifest.json").write_bytes(text.encode())
        return manifest


@contextmanager
def staging_folder(
    path: Path,
    only: Collection[str] | None,
    inputs: Collection[Path],
    review_file: str | os.PathLike[str] | None,
    agents_file: str | os.PathLike[str] | None,
) -> Iterator[StagingFolder]:
    """Give a place to build in, whose files move into `path` if the block ends well."""
    files = _files(only)
    manifest: dict[str, Any] = build_manifest(path) or {}
    if manifest and manifest.get("format") != BUILD_FORMAT:
        raise DctmError(f"{path}: a later dctm built it; upgrade, or choose another -o")
    listed = [*manifest.get("files", ()), *manifest.get("earlier_files", ())]
    own = [name for name in listed if (path / name).exists()]
    replaceable = [*listed, "manifest.json"] if manifest else []
    with replacing_files(path, ["manifest.json", *files], replaceable, inputs) as staging:
        # What people typed into the earlier build counts, whether or not they name its files.
        review, agents = (path / n if n in own else None for n in ("review.csv", "agents.csv"))
        digest = None
        if agents and manifest.get("agents_digest") == file_digest(agents):
            agents, digest = None, manifest["agents_digest"]
        decisions = load_decisions([review, review_file], [agents, agents_file])
        yield StagingFolder(staging, files, [n for n in own if n not in files], decisions, digest)


def _files(only: Collection[str] | None) -> list[str]:
    """Return the files that `--only` asks for, by the names of outputs or of the files."""
    every = [name for names in BUILD_OUTPUTS.values() for name in names]
    wanted: set[str] = set()
    for name in only or every:
        if name not in BUILD_OUTPUTS and name not in every:
            names = ", ".join(BUILD_OUTPUTS)
            raise DctmError(f"a build has no output {name!r}; choose from {names}")
        wanted.update(BUILD_OUTPUTS.get(name, [name]))
    return [name for name in every if name in wanted]
