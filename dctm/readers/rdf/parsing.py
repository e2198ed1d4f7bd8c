"""Runs Oxigraph's parsers on a stream of text."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import IO, cast

import pyoxigraph as ox

from dctm.core import limits
from dctm.core.errors import ReadError
from dctm.readers.rdf.quads import TakeQuads

_PLACE = re.compile(r"Parser error (?:at|between) line .*?: ")


def gathered(texts: Iterable[str], held: Callable[[], int]) -> Iterator[str]:
    """Yield a text in pieces as long as what the taker holds back from the last, within the limit.

    A token that spans many chunks is then scanned a few times, and not once for each.
    """
    waiting: list[str] = []
    size = 0
    for text in texts:
        waiting.append(text)
        if (size := size + len(text)) >= min(held(), limits.RECORD_BYTES - held()):
            yield "".join(waiting)
            waiting, size = [], 0
    yield "".join(waiting)


def explain(error: SyntaxError | MemoryError, syntax: str) -> ReadError:
    """Return a parser's error in dctm's words."""
    if isinstance(error, MemoryError) or "buffer maximal size" in str(error):
        return limits.too_large(getattr(error, "lineno", None))
    cause = _PLACE.sub("", error.msg)[:200]
    if cause.startswith("Unexpected end"):
        message = "the file is cut off in the middle of a record; fetch it again"
        return ReadError(message, error.lineno)
    return ReadError(f"a statement is not valid {syntax}: {cause}", error.lineno)


class _TextStream(io.RawIOBase):
    """Text for Oxigraph to pull from. An error ends the stream, and is kept for afterwards."""

    def __init__(self, texts: Iterator[str]) -> None:
        self._texts = texts
        self._buffer = io.BytesIO()
        self.error: ReadError | None = None

    def read(self, size: int = -1) -> bytes:
        try:
            while not (data := self._buffer.read(size)):
                self._buffer = io.BytesIO(next(self._texts).encode())
        except StopIteration:
            return b""
        except ReadError as error:
            self.error = error
            return b""
        return data


def parse(texts: Iterator[str], syntax: ox.RdfFormat, base: str) -> TakeQuads:
    """Start a lenient parser on a text."""
    stream = _TextStream(texts)
    parser = ox.parse(cast(IO[bytes], stream), syntax, base_iri=base, lenient=True)

    def take(chunk: list[ox.Quad], most: int) -> None:
        end = len(chunk) + most
        try:
            chunk.extend(islice(parser, most))
        except SyntaxError:
            if not stream.error:
                raise
        if stream.error and len(chunk) < end:
            raise stream.error

    return take
