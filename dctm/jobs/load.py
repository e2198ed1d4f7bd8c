"""From a run's input to a store: the embedded one, or one behind an endpoint."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dctm.core.errors import DctmError
from dctm.core.findings import Notify
from dctm.core.progress import Progress
from dctm.engine.collection import Collection
from dctm.io.scratch import scratch_folder
from dctm.jobs.convert import write_map
from dctm.jobs.read import Input
from dctm.projections.options import MapOptions
from dctm.rdf.records import Batch
from dctm.readers.repairs import todays_property
from dctm.sources.document import ReadOptions
from dctm.sources.files import BUILD_FORMAT, build_manifest
from dctm.stores import embedded
from dctm.stores.graphs import ROLES, GraphFile, graph_names, write_by_graph

if TYPE_CHECKING:
    from dctm.stores.endpoint import Endpoint


def _by_graph(batch: Batch) -> dict[str, str]:
    """Return a batch as N-Triples, by the name of their graph."""
    lines: dict[str, list[str]] = {}
    for each in batch:
        for s, p, o, graph in each.statements:
            lines.setdefault(graph, []).append(f"{s} {p} {o} .\n")
    return {graph: "".join(each) for graph, each in lines.items()}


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

    def built(self, name: str) -> Path | None:
        """Return a file of the last build, or None. An earlier build's may be of other records."""
        path = self._build / name
        return path if name in self._manifest.get("files", ()) and path.exists() else None

    def _as_they_are(self) -> list[GraphFile]:
        """Return the input files, if they are Turtle or N-Triples that a store can read itself."""
        paths = [self.built("graph.ttl")] if self._manifest else map(Path, self.inputs)
        files = [GraphFile(self._names["dc"], "dc", path or Path()) for path in paths]
        is_plain = all(f.path.suffix in (".nt", ".ttl") and f.path.is_file() for f in files)
        return files if is_plain and self.options == ReadOptions() else []

    @contextmanager
    def files(self, plain: Sequence[GraphFile] = ()) -> Iterator[list[GraphFile]]:
        """Give a file for each graph to load. With `plain`, those stand for the records."""
        names, files = self._names, list(plain)
        with_map = "topicmap" in self.roles and self.built("topicmap.xtm")
        with scratch_folder() as scratch:
            if with_map or not plain:
                with self.read() as input:
                    if not plain:
                        texts = input.collection.each_batch("Preparing", _by_graph)
                        files += write_by_graph(texts, scratch, names["dc"])
                    if with_map:
                        files.append(self._map(input.collection, scratch / "map.nt"))
            if "crm" in self.roles and (crm := self.built("crm.ttl")):
                files.append(GraphFile(names["crm"], "crm", crm))
            yield files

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
                check = _refuse_old_terms if plain else lambda term: None
                return embedded.load(folder, files, replace, self.built("report.html"), bars, check)

        if plain := self._as_they_are():
            with suppress(SyntaxError):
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


def _refuse_old_terms(term: str) -> None:
    """Stop the load of files as they are, if a property in them needs repair."""
    if todays_property(term) != term:
        raise SyntaxError(term)
