"""An Oxigraph store in a folder, with a file that says what each of its graphs is."""

import json
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pyoxigraph as ox

from dctm.core.errors import DctmError
from dctm.core.progress import Progress
from dctm.io.output import file_digest, replacing_folder
from dctm.stores.graphs import GraphFile

FORMAT = 1
MANIFEST, REPORT, FINDINGS = "dctm-store.json", "report.html", "findings.csv"

Check = Callable[[str, Iterable[str]], None]
"""Is given a property and its values, as terms. The values are fetched only if it asks for them."""


def store_manifest(folder: Path) -> dict[str, Any] | None:
    """Return the manifest of the store in a folder, or None if it holds no store."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return None
    except ValueError as error:
        raise DctmError(f"{folder / MANIFEST}: it is damaged; load the store anew") from error
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise DctmError(f"{folder}: a later dctm made this store; upgrade")
    return manifest


def graphs_by_role(manifest: dict[str, Any]) -> dict[str, list[str]]:
    """Return the IRIs of a store's graphs, by role."""
    roles: dict[str, list[str]] = {}
    for iri, graph in manifest["graphs"].items():
        roles.setdefault(graph["role"], []).append(iri)
    return roles


def add_files(store: ox.Store, files: Sequence[GraphFile], progress: Progress) -> None:
    """Load each file into its graph of an open store."""
    progress.start("Loading", sum(file.path.stat().st_size for file in files))
    for file in files:
        is_turtle = file.path.suffix.lower() == ".ttl"
        store.bulk_load(
            path=file.path,
            format=ox.RdfFormat.TURTLE if is_turtle else ox.RdfFormat.N_TRIPLES,
            base_iri="file:///" + quote(file.path.name),
            to_graph=ox.NamedNode(file.iri),
        )
        progress.advance(file.path.stat().st_size)


def copy(folder: Path, target: Path) -> None:
    """Copy a store. On one file system that costs little, since the two share its files."""
    ox.Store.read_only(str(folder)).backup(str(target))
    _copy_files(folder, target, MANIFEST, REPORT, FINDINGS)


def _copy_files(folder: Path, target: Path, *names: str) -> None:
    for name in names:
        if (folder / name).exists():
            shutil.copyfile(folder / name, target / name)


def check_folder(folder: Path) -> None:
    """Refuse a folder that holds anything but a store."""
    if store_manifest(folder) or not folder.exists():
        return
    if folder.is_file() or any(folder.iterdir()):
        raise DctmError(f"{folder}: it is not empty, and is no store of dctm's; choose another")


def load(
    folder: Path,
    files: Sequence[GraphFile],
    replace: bool,
    report: Path | None,
    progress: Progress,
    check: Check,
) -> dict[str, int]:
    """Load files into the store in a folder, and return how many triples their graphs now have.

    `check` is called with each property of the new graphs, and may refuse it.
    """
    # The work is done on a copy, so that a load which breaks off leaves the store as it was.
    with replacing_folder(folder) as path:
        manifest, replaced = store_manifest(folder), {file.iri for file in files if replace}
        before = manifest.get("graphs", {}) if manifest else {}
        graphs = {iri: graph for iri, graph in before.items() if iri not in replaced}
        new = [file for file in files if _note_if_new(file, graphs)]
        if manifest and _has_more(folder, replaced):
            path.rmdir()
            copy(folder, path)
        store = ox.Store(str(path))
        for iri in replaced:
            store.remove_graph(ox.NamedNode(iri))
        add_files(store, new, progress)
        for iri in {file.iri for file in new}:
            graphs[iri]["triples"] = _count_and_check(store, iri, check)
        store.flush()
        del store
        if report:
            _copy_files(report.parent, path, REPORT, FINDINGS)
        text = json.dumps({"format": FORMAT, "graphs": graphs}, indent=2)
        (path / MANIFEST).write_text(text + "\n", encoding="utf-8")
    return {file.iri: graphs[file.iri]["triples"] for file in files}


def _note_if_new(file: GraphFile, graphs: dict[str, Any]) -> bool:
    """Note a file's digest in the manifest's graphs, and return whether it was new there.

    A file must not be loaded twice, since its blank nodes would be new ones each time.
    """
    loaded = graphs.setdefault(file.iri, {"role": file.role, "loaded": []})["loaded"]
    if (digest := file_digest(file.path)) in loaded:
        return False
    loaded.append(digest)
    return True


def _has_more(folder: Path, graphs: set[str]) -> bool:
    """Whether the store holds more than these graphs, even what another program put there."""
    store = ox.Store.read_only(str(folder))
    in_default = next(store.quads_for_pattern(None, None, None, ox.DefaultGraph()), None)
    return bool(in_default or {each.value for each in store.named_graphs()} - graphs)


def _count_and_check(store: ox.Store, iri: str, check: Check) -> int:
    query = "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p"
    rows = store.query(query, default_graph=(graph := ox.NamedNode(iri)))
    assert isinstance(rows, ox.QuerySolutions)
    counts = {str(predicate): int(count.value) for predicate, count in rows}

    def values(predicate: str) -> Iterator[str]:
        quads = store.quads_for_pattern(None, ox.NamedNode(predicate[1:-1]), None, graph)
        yield from (str(quad.object) for quad in quads)

    for predicate in counts:
        check(predicate, values(predicate))
    return sum(counts.values())
