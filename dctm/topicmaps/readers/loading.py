"""Follows includes and merge directives: each file once, and only below the input's folder."""

import posixpath
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from urllib.parse import unquote

from dctm.core import limits
from dctm.core.errors import ReadError
from dctm.rdf import iris
from dctm.sources.document import Document
from dctm.sources.files import file_source
from dctm.topicmaps.model import InvalidMapError, TopicMap

MapReader = Callable[[Document, TopicMap, "Loader"], None]


class Loader:
    def __init__(self, top: Document, readers: Mapping[str, MapReader]) -> None:
        self._readers = readers
        self._folder = top.source.on_disk and top.source.on_disk.parent
        self._loaded = {(top.source.on_disk, ""), (top.source.on_disk, top.url)}

    def read(self, document: Document, syntax: str, topic_map: TopicMap) -> None:
        try:
            self._readers[syntax](document, topic_map, self)
        except RecursionError:
            raise InvalidMapError(str(limits.too_deep(None))) from None

    def merged(self, document: Document, reference: str, syntax: str, line: int | None) -> TopicMap:
        """The map in another file. It is empty if that file has been merged already."""
        topic_map = TopicMap()
        for other in self.open(document, reference, line):
            with self.inside(other, line):
                self.read(other, syntax, topic_map)
        topic_map.reifier = None  # it reifies that map, and not the result
        return topic_map

    def open(
        self, document: Document, reference: str, line: int | None, into: str = ""
    ) -> list[Document]:
        """The file that a reference names, or nothing. An include counts once for each `into`."""
        here, name = document.source.on_disk, unquote(reference.partition("#")[0])
        if iris.SCHEME.match(name) and not name.startswith("file:"):
            cause = "dctm fetches nothing; download it, and give it as an input too"
        elif not here or not self._folder:
            cause = "the input is not a plain file in a folder; unpack or save it first"
        elif "\0" in name:
            cause = "it is no file name"
        else:
            path = (here.parent / name.removeprefix("file:")).resolve() if name else here
            if not path.is_relative_to(self._folder):
                cause = "it lies outside the input's folder; give it as an input too"
            elif not path.is_file():
                cause = "there is no such file"
            elif (path, into) in self._loaded:
                return []
            else:
                self._loaded.add((path, into))
                relative = posixpath.relpath(path.as_posix(), here.parent.as_posix())
                name = posixpath.normpath(
                    posixpath.join(posixpath.dirname(document.name), relative)
                )
                return [
                    document.beside(file_source(path, name), iris.resolve(relative, document.url))
                ]
        document.refuse(ReadError(f"{reference} is not read: {cause}", line))
        return []

    @contextmanager
    def inside(self, document: Document, line: int | None) -> Iterator[None]:
        """Says in which included file an error lies."""
        try:
            yield
        except ReadError as error:
            place = f"{document.name}, line {error.line}" if error.line else document.name
            cause = str(error) if str(error).startswith("in ") else f"in {place}: {error}"
            raise InvalidMapError(cause, line) from error
        document.report_tally()
