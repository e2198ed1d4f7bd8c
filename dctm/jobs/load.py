"""From a run's input to a store: the embedded one, or one behind an endpoint."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dctm.core.errors import DctmError
from dctm.core.findings import Notify, notice
from dctm.core.progress import Progress
from dctm.engine.collection import Collection
from dctm.io.scratch import scratch_folder
from dctm.jobs.build_folder import current_files
from dctm.jobs.convert import write_map
from dctm.jobs.read import Input
from dctm.projections.options import MapOptions
from dctm.rdf.records import Batch, Fragment
from dctm.readers.private_notes import without_private_notes
from dctm.readers.repairs import todays_property
from dctm.sources.account import Account
from dctm.sources.document import ReadOptions
from dctm.sources.files import BUILD_FORMAT, build_manifest
from dctm.stores import embedded
from dctm.stores.graphs import ROLES, GraphFile, graph_names, missing_graph, write_by_graph

if TYPE_CHECKING:
    from dctm.stores.endpoint import Endpoint

_FILES = {"dc": "graph.ttl", "crm": "crm.ttl", "topicmap": "topicmap.xtm"}


def _by_graph(batch: Batch) -> dict[str, str]:
    """Return a batch as N-Triples, by the name of their graph."""
    lines: dict[str, list[str]] = {}
    for each in batch:
        for s, p, o, graph in each.statements:
            lines.setdefault(graph, []).append(f"{s} {p} {o} .\n")
    return {graph: "".join(each) for graph, each in lines.items()}


class _NeedsReadingError(Exception):
    """A file cannot go into a store as it is, and has to pass through dctm's reader."""


@dataclass
class Loader:
    """The loading of one run's input into a store."""

    inputs: Sequence[str | PathLike[str]]
    options: ReadOptions
    read: Callable[[], AbstractContextManager[Input]]
    """Reads the inputs, which is not always needed."""
    notify: Notify
    graph: str | None = None
    roles: Sequence[str] = ROLES
    """The graphs that are wanted of a build."""

    def __post_init__(self) -> None:
        self._names = graph_names(self.graph)
        self._build = Path(self.inputs[0]) if len(self.inputs) == 1 else Path()
        manifest = build_manifest(self._build) if len(self.inputs) == 1 else None
        self._manifest: dict[str, Any] = manifest or {}
        if self._manifest and self._manifest.get("format") != BUILD_FORMAT:
            raise DctmError(f"{self._build}: a later dctm built it; upgrade")

    @property
    def is_build(self) -> bool:
        return bool(self._manifest)

    def built(self, name: str) -> Path | None:
        """Return a file of the build, if it is of the last build's records and options."""
        names = current_files(self._manifest)
        if "current_files" not in self._manifest:  # an older folder cannot tell, but has to open
            names.append("graph.ttl")
        path = self._build / name
        return path if self.is_build and name in names and path.exists() else None

    def _why_stale(self, role: str) -> str | None:
        """Return why a graph's file, which an earlier build has left, cannot be used, or None."""
        name = _FILES[role]
        is_left = name in self._manifest.get("earlier_files", ()) and (self._build / name).exists()
        if not is_left or self.built(name):
            return None
        return (
            f"the graph {role} is missing: {name} is from an earlier build, which may be of other "
            "records or options; build again without --only"
        )

    def require(self, role: str) -> None:
        """Refuse a build folder that lacks a graph."""
        if cause := self._why_stale(role):
            raise DctmError(f"{self._build}: {cause}")
        if self.is_build and not self.built(_FILES[role]):
            raise missing_graph(str(self._build), role)

    def lacking(self) -> str | None:
        """Return a sentence on the graphs that a build folder has no file for, or None."""
        roles = [r for r in ROLES if not (self.built(_FILES[r]) or self._why_stale(r))]
        if not (self.is_build and roles):
            return None
        return f"{missing_graph(str(self._build), ' and no graph '.join(roles))}."

    def _as_they_are(self) -> list[GraphFile]:
        """Return the input files, if they are Turtle or N-Triples that a store can read itself."""
        paths = [self.built("graph.ttl")] if self._manifest else map(Path, self.inputs)
        files = [GraphFile(self._names["dc"], "dc", path or Path()) for path in paths]
        is_plain = all(f.path.suffix in (".nt", ".ttl") and f.path.is_file() for f in files)
        has_no_options = replace(self.options, include_private=False) == ReadOptions()
        return files if is_plain and has_no_options else []

    def _check(self, predicate: str, values: Iterable[str]) -> None:
        """Stop the load of files as they are, if a property needs repair or a value is private."""
        if todays_property(predicate) != predicate:
            raise _NeedsReadingError
        keeps_all = self.options.include_private or self.is_build
        if not keeps_all and predicate.endswith(("/description>", "/provenance>")):
            account = Account(include_private=False)
            for value in values:
                fragment = Fragment("", [("", predicate, value, "")])
                if not without_private_notes(fragment, None, account).statements:
                    raise _NeedsReadingError

    @contextmanager
    def files(self, plain: Sequence[GraphFile] = ()) -> Iterator[list[GraphFile]]:
        """Give a file for each graph to load. With `plain`, those stand for the records."""
        names, files = self._names, list(plain)
        with_records = "dc" in self.roles and not plain
        with_map = "topicmap" in self.roles and self.built("topicmap.xtm")
        if "dc" in self.roles or with_map:
            self.require("dc")
        with scratch_folder() as scratch:
            if with_map or with_records:
                with self.read() as input:
                    if with_records:
                        texts = input.collection.each_batch("Preparing", _by_graph)
                        files += write_by_graph(texts, scratch, names["dc"])
                    if with_map:
                        files.append(self._map(input.collection, scratch / "map.nt"))
            if "crm" in self.roles and (crm := self.built("crm.ttl")):
                files.append(GraphFile(names["crm"], "crm", crm))
            yield files
        for cause in filter(None, map(self._why_stale, self.roles)):
            self.notify(notice("unreadable", cause, source=str(self._build)))

    def _map(self, collection: Collection, path: Path) -> GraphFile:
        """Project a build's topic map again, which needs far less memory than reading its XTM."""
        given = self._manifest["options"]
        options = MapOptions(given["about"], given["locators"], given["mapping"])
        with path.open("wb") as stream:
            write_map(collection, stream, "nt", options, self.notify)
        return GraphFile(self._names["topicmap"], "topicmap", path)

    def to_store(
        self, folder: Path, replace: bool, progress: Callable[[], AbstractContextManager[Progress]]
    ) -> dict[str, int]:
        """Load an embedded store, and return the number of triples in each graph afterwards."""
        embedded.check_folder(folder)

        def load(plain: Sequence[GraphFile]) -> dict[str, int]:
            with self.files(plain) as files, progress() as bars:
                check = self._check if plain else lambda predicate, values: None
                return embedded.load(folder, files, replace, self.built("report.html"), bars, check)

        if plain := self._as_they_are():
            with suppress(SyntaxError, _NeedsReadingError):
                return load(plain)
        return load(())

    def to_endpoint(
        self,
        endpoint: "Endpoint",
        replace: bool,
        protocol: str | None,
        progress: Callable[[], AbstractContextManager[Progress]],
    ) -> dict[str, int]:
        """Load a remote store, and return the number of triples in each graph afterwards."""
        from dctm.stores.upload import Upload

        assert endpoint.query_url  # a wrong address is refused before anything is read
        with self.files() as files, progress() as bars:
            return Upload(endpoint, protocol, bars).run(files, replace)
