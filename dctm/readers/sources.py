"""From INPUT arguments to the files in them: folders, `.gz`, `.zip` and standard input."""

import gzip
import io
import json
import lzma
import os
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, cast

from dctm import limits
from dctm.errors import ReadError

CHUNK_BYTES = 2**18


@dataclass(frozen=True)
class Source:
    """One file to read."""

    name: str
    """Its path below the input, so that output does not depend on where the input lies."""
    open: Callable[[], IO[bytes]]
    size: int
    """The bytes that it takes on disk, or in its archive."""
    found: bool = False
    """Found in a folder or an archive, as against named by the user."""
    packed: bool = False
    on_disk: Path | None = None
    """Its real path, if it is a file of its own."""

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.name.removesuffix(".gz"))

    def chunks(self) -> Iterator[bytes]:
        """The content, from the start, unpacked."""
        total = 0
        try:
            with ExitStack() as stack:
                stream = stack.enter_context(self.open())
                zipped = stream.read(2) == b"\x1f\x8b"
                stream.seek(0)
                # read1 hands over what a cut-off archive still holds before it fails.
                read = stack.enter_context(gzip.open(stream)).read1 if zipped else stream.read
                while chunk := read(CHUNK_BYTES):
                    total += len(chunk)
                    if (zipped or self.packed) and total > limits.UNPACK_RATIO * self.size:
                        raise ReadError(
                            f"it unpacks past the limit of {limits.UNPACK_RATIO:,} times its size; "
                            "if you trust it, unpack it yourself"
                        )
                    yield chunk
        except (
            EOFError,
            zlib.error,
            lzma.LZMAError,
            zipfile.BadZipFile,
            gzip.BadGzipFile,
        ) as error:
            raise ReadError(
                f"the archive is cut off or damaged ({error}); fetch it again"
            ) from error
        except RuntimeError as error:  # zipfile's word for a password or an unknown method
            raise ReadError(f"it cannot be unpacked ({error}); unpack it yourself") from error
        except OSError as error:
            raise ReadError(f"it cannot be opened: {error.strerror or error}") from error


def file_source(path: Path, name: str, found: bool = False) -> Source:
    size = path.stat().st_size if path.exists() else 0
    name = os.fsencode(name).decode(errors="backslashreplace")
    return Source(name, lambda: path.open("rb"), size, found, on_disk=path.resolve())


def _failing(name: str, cause: str) -> Source:
    def refuse() -> IO[bytes]:
        raise ReadError(cause)

    return Source(name, refuse, 0)


def build_manifest(folder: Path) -> dict[str, object] | None:
    """The manifest of a folder, if dctm built that folder."""
    try:
        manifest = json.loads((folder / "manifest.json").read_bytes())
    except (OSError, ValueError):
        return None
    return manifest if isinstance(manifest, dict) and manifest.get("tool") == "dctm" else None


class Sources:
    """The files of a run's inputs, in a fixed order."""

    def __init__(
        self, inputs: Sequence[str | os.PathLike[str]], skip: Collection[Path] = ()
    ) -> None:
        self._skip = {path.resolve() for path in skip}
        self._entries: list[tuple[Path | None, Source]] = []
        self._stack = ExitStack()
        self.paths: set[Path] = set()
        for name in inputs:
            self._add(name)
        self._tell_namesakes_apart()
        self.size = sum(source.size for _, source in self._entries)

    def close(self) -> None:
        self._stack.close()

    def __iter__(self) -> Iterator[Source]:
        for _, source in self._entries:
            yield from _members(source)

    def _add(self, name: str | os.PathLike[str]) -> None:
        path = Path(name)
        if name == "-":
            self._add_stream("stdin", sys.stdin.buffer)
        elif path.is_dir():
            files = list(self._walk(path, top=True))
            for file in files:
                self._add_file(file, file.relative_to(path).as_posix(), found=True)
            if not files:
                self._entries.append((None, _failing(str(name), "the folder has no files in it")))
        elif path.is_file():
            self._add_file(path, path.name, found=False)
        elif path.exists():
            with path.open("rb") as pipe:
                self._add_stream(path.name, pipe)
        else:
            cause = "there is no such file or folder; check the path"
            if "://" in str(name):
                cause = "dctm reads files, not addresses; download it first"
            self._entries.append((None, _failing(str(name), cause)))

    def _walk(self, folder: Path, top: bool = False) -> Iterator[Path]:
        if build_manifest(folder):  # its other files say the same again
            if top or folder.resolve() not in self._skip:
                yield folder / "graph.ttl"
            return
        try:
            entries = sorted(folder.iterdir())
        except OSError:
            entries = []
            yield folder  # reading it gives the reason
        for entry in entries:
            if entry.name.startswith("."):
                continue
            if not entry.is_dir():
                if entry.is_file() or not entry.exists():  # a pipe would never end
                    yield entry
            elif not folder.resolve().is_relative_to(entry.resolve()):  # a link back up is a loop
                yield from self._walk(entry)

    def _add_file(self, path: Path, name: str, found: bool) -> None:
        if (resolved := path.resolve()) not in self.paths:
            self.paths.add(resolved)
            self._entries.append((resolved, file_source(path, name, found)))

    def _add_stream(self, name: str, stream: IO[bytes]) -> None:
        """Readers open a source more than once, so a pipe is first saved."""
        copy = self._stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        shutil.copyfileobj(stream, copy)
        copy.flush()
        self._entries.append((None, Source(name, lambda: _View(copy), copy.tell())))

    def _tell_namesakes_apart(self) -> None:
        """`a/dc.xml` and `b/dc.xml` get as much of their paths as makes them differ."""
        while True:
            counts = Counter(source.name for path, source in self._entries if path)
            grown = False
            for index, (path, source) in enumerate(self._entries):
                depth = source.name.count("/") + 2
                if path and counts[source.name] > 1 and depth < len(path.parts):
                    self._entries[index] = path, replace(source, name="/".join(path.parts[-depth:]))
                    grown = True
            if not grown:
                return


class _View(io.BufferedReader):
    """A file read from its start, which stays open when the view is closed."""

    def __init__(self, file: IO[bytes]) -> None:
        raw = io.FileIO(file.fileno(), closefd=False)
        raw.seek(0)
        super().__init__(raw)


def _members(source: Source) -> Iterator[Source]:
    """The files in a zip archive, or else the source itself."""
    with ExitStack() as stack:
        archive = None
        try:
            stream = stack.enter_context(source.open())
            # Office documents and e-books are zip files too, but not folders of metadata.
            if stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06") and source.path.suffix.lower() in (
                "",
                ".zip",
            ):
                archive = stack.enter_context(zipfile.ZipFile(stream))
        except zipfile.BadZipFile:
            source = _failing(source.name, "the archive is cut off or damaged; fetch it again")
        except (OSError, ReadError):
            pass  # reading the source reports it
        if archive is None:
            stack.close()
            yield source
            return
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            parts = PurePosixPath(member.filename).parts
            if not member.is_dir() and not any(p.startswith((".", "__MACOSX")) for p in parts):
                opener = cast(Callable[[], IO[bytes]], partial(archive.open, member))
                name = f"{source.name}/{member.filename}"
                yield Source(name, opener, member.compress_size, found=True, packed=True)
