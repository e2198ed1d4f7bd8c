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

MapReader = Callable[[Document, TopicMap, "MapLoader"], None]


class MapLoader:
    """Reads one input's map, and the files that it includes or merges in."""

    def __init__(self, top: Document, readers: Mapping[str, MapReader]) -> None:
        self._readers = readers
        self._folder = top.source.on_disk and top.source.on_disk.parent
        self._loaded = {(top.source.on_disk, ""), (top.source.on_disk, top.url)}

    def read(self, document: Document, syntax: str, topic_map: TopicMap) -> None:
        """Read a document into a map, with the reader for its syntax."""
        try:
            self._readers[syntax](document, topic_map, self)
        except RecursionError:
            raise InvalidMapError(str(limits.too_deep(None))) from None
        # CTM and LTM refuse what they cannot read. The readers of XTM and JTM count the rest.
        document.account.is_kept = True

    def merged(self, document: Document, reference: str, syntax: str, line: int | None) -> TopicMap:
        """Return the map in another file. It is empty if that file has been merged already."""
        topic_map = TopicMap()
        if other := self.open(document, reference, line):
            with self.inside(other, line):
                self.read(other, syntax, topic_map)
        topic_map.reifier = None  # it reifies that map, and not the result
        return topic_map

    def open(
        self, document: Document, reference: str, line: int | None, into: str = ""
    ) -> Document | None:
        """Return the file that a reference names, or None if it is refused or was read before.

        An include counts once for each `into`.
        """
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
                return None
            else:
                self._loaded.add((path, into))
                relative = posixpath.relpath(path.as_posix(), here.parent.as_posix())
                joined = posixpath.join(posixpath.dirname(document.name), relative)
                source = file_source(path, posixpath.normpath(joined))
                return document.included(source, iris.resolve(relative, document.url))
        document.refuse(ReadError(f"{reference} is not read: {cause}", line))
        return None

    @contextmanager
    def inside(self, document: Document, line: int | None) -> Iterator[None]:
        """Add the name of an included file to any error that is raised while it is read."""
        try:
            yield
        except ReadError as error:
            place = f"{document.name}, line {error.line}" if error.line else document.name
            cause = str(error) if str(error).startswith("in ") else f"in {place}: {error}"
            raise InvalidMapError(cause, line) from error
        document.report_tally()
