"""Turtle, TriG, N-Triples, N-Quads and JSON-LD."""

import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO, cast

import pyoxigraph as ox

from dctm.core import limits
from dctm.core.errors import ReadError
from dctm.rdf.records import Fragment
from dctm.readers.rdf.contexts import with_local_context
from dctm.readers.rdf.quads import QuadReader, TakeQuads
from dctm.sources.document import Document

# All that can pass unseen: up to a bracket, or to a token that is open.
_SHORT_STRING = r""" "(?!"")(?:[^"\\\n\r]++|\\.)*+" """
_TURTLE = re.compile(
    rf"""(?: [^"'<\#\[\](){{\\]++ | \\. | {_SHORT_STRING} | '(?!'')(?:[^'\\\n\r]++|\\.)*+'
    | "{{3}}(?:[^"\\]++|\\.|"(?!""))*+"{{3}} | '{{3}}(?:[^'\\]++|\\.|'(?!''))*+'{{3}}
    | << | <[^<>\n\r]*+> | \#[^\n\r]*+ )*+""",
    re.VERBOSE | re.DOTALL,
)
_JSON = re.compile(rf"(?: [^\"\[\]{{}}]++ | {_SHORT_STRING} )*+", re.VERBOSE)
_LINE_END = re.compile(r"[\n\r]")
_PLACE = re.compile(r"Parser error (?:at|between) line .*?: ")
_REMOTE_CONTEXT = re.compile(r'"@context"\s*:\s*(?:\[\s*(?:\{[^][]*?\}\s*,\s*)?)?"')
_MOST_ERRORS = 1000
_WORTH_STREAMING = 2**20


def read_turtle(document: Document) -> Iterator[tuple[Fragment, None]]:
    """Yield the fragments of TriG, of which Turtle and N-Triples are subsets."""
    return _read_leniently(QuadReader(document), document.text(), ox.RdfFormat.TRIG)


def read_nquads(document: Document) -> Iterator[tuple[Fragment, None]]:
    """Yield the fragments of N-Quads or N-Triples. Lines as dctm writes them need no parser."""
    reader, line = QuadReader(document), 1
    for text in _whole_lines(document.text()):
        if statements := reader.parse_canonical(text):
            yield from reader.subject_runs(statements, line, line_each=True)
        else:
            yield from _read_leniently(reader, [text], ox.RdfFormat.N_QUADS, line)
        line += len(statements) if statements else text.count("\n") or text.count("\r")


def _whole_lines(texts: Iterator[str]) -> Iterator[str]:
    """Yield a text in pieces that end where a line does, unless that line is too long."""
    held = ""
    for text in texts:
        end = (text.rfind("\n") + 1) or (text.rfind("\r", 0, -1) + 1)
        if end or len(held) > limits.RECORD_BYTES:
            yield held + text[: end or None]
            held = text[end:] if end else ""
        else:
            held += text
    yield held


def read_jsonld(document: Document) -> Iterator[tuple[Fragment, None]]:
    def parse_streaming() -> TakeQuads:  # which needs the keys in a certain order
        return _parse(document, json_text(document), ox.RdfFormat.STREAMING_JSON_LD)

    reader, any_read = QuadReader(document), False
    if _REMOTE_CONTEXT.search(document.head()):
        texts = iter([with_local_context(document, json_text(document))])
        quads = _parse(document, texts, ox.RdfFormat.JSON_LD)
    elif document.source.size > _WORTH_STREAMING and _is_valid(parse_streaming()):
        quads = parse_streaming()
    else:
        quads = _parse(document, json_text(document), ox.RdfFormat.JSON_LD)
    try:
        for item in reader.fragments(quads):
            any_read = True
            yield item
    except (SyntaxError, MemoryError, ReadError) as error:
        if "LoadDocumentCallback" in str(error):
            cause = "a JSON-LD context in it is remote, and dctm fetches nothing"
            raise ReadError(f"{cause}; put it in the file") from error
        if not any_read:
            # The parser holds back an object until it ends. Streaming gets out what came before.
            with suppress(SyntaxError, MemoryError, ReadError):
                yield from reader.fragments(parse_streaming())
        raise error if isinstance(error, ReadError) else _explain(error, "JSON-LD") from None


def _is_valid(quads: TakeQuads) -> bool:
    try:
        while True:
            quads(chunk := list[ox.Quad](), 500)
            if len(chunk) < 500:
                return True
    except (SyntaxError, MemoryError, ReadError):
        return False


def _read_leniently(
    reader: QuadReader, texts: Iterable[str], syntax: ox.RdfFormat, start: int = 1
) -> Iterator[tuple[Fragment, None]]:
    """Yield the fragments of Turtle or its kin, going on after an error where that is safe.

    `start` is the line of the file on which the text starts.
    """
    document = reader.document
    brackets: set[str] = set()
    quads = _parse(document, _turtle_text(texts, brackets, start), syntax)
    error_lines: set[int | None] = set()
    while True:
        try:
            yield from reader.fragments(quads)
            return
        except (SyntaxError, MemoryError) as error:
            name = "N-Triples or N-Quads" if syntax == ox.RdfFormat.N_QUADS else "Turtle"
            problem = _explain(error, name)
            problem.line = problem.line and problem.line + start - 1
            # The parser goes on after the next full stop, but forgets which graph it was in.
            graph_is_lost = syntax == ox.RdfFormat.TRIG and "{" in brackets
            if isinstance(error, MemoryError) or graph_is_lost or len(error_lines) == _MOST_ERRORS:
                raise ReadError(f"{problem}; the rest is not read", problem.line) from error
            if problem.line not in error_lines:
                error_lines.add(problem.line)
                document.refuse(problem)


def _explain(error: SyntaxError | MemoryError, syntax: str) -> ReadError:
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


def _parse(document: Document, texts: Iterator[str], syntax: ox.RdfFormat) -> TakeQuads:
    stream = _TextStream(texts)
    parser = ox.parse(cast(IO[bytes], stream), syntax, base_iri=document.base, lenient=True)

    def take(chunk: list[ox.Quad], most: int) -> None:
        try:
            chunk.extend(islice(parser, most))
        except SyntaxError:
            if not stream.error:
                raise
        if stream.error and len(chunk) < most:
            raise stream.error

    return take


def _turtle_text(texts: Iterable[str], brackets: set[str], line: int) -> Iterator[str]:
    """Yield the text in whole lines, within the limits. `brackets` gains the kinds passed.

    The lenient parser would let a string that is not closed swallow the lines after it, so such a
    string becomes a token that is refused where it stands.
    """
    held, depth = "", 0
    for chunk in chain(texts, [""]):
        text = held + chunk
        full_stop = text.rfind(" . ") if len(text) > 2**20 else -1
        end = max(text.rfind("\n"), text.rfind("\r"), full_stop) + 1 if chunk else len(text)
        position = 0
        while (position := _skip(_TURTLE, text, position, end)) < end:
            if (bracket := text[position]) in "[](){":
                brackets.add(bracket)
                depth = max(0, depth + (bracket in "[(") - (bracket in "])"))
                if depth > limits.DEPTH:
                    yield text[:position]
                    raise limits.too_deep(line + text.count("\n", 0, position))
                position += 1
                continue
            line_end = _LINE_END.search(text, position, end)
            if not line_end or text.startswith(('"""', "'''"), position):
                if chunk:
                    end = position  # the token may close in the next chunk
                break
            ends_statement = text[position : line_end.start()].rstrip().endswith(".")
            spoilt = "unclosed-string-or-IRI ." if ends_statement else "unclosed-string-or-IRI"
            end += len(spoilt) - (line_end.start() - position)
            text = text[:position] + spoilt + text[line_end.start() :]
            depth = 0
        yield text[:end]
        held, line = text[end:], line + text.count("\n", 0, end)
        if len(held) > limits.RECORD_BYTES:
            raise limits.too_large(line)
    yield held


def json_text(document: Document) -> Iterator[str]:
    """Yield a JSON document's text, within the limits, in pieces that cut no string."""
    held, depth, line = "", 0, 1
    for chunk in document.text():
        text, position = held + chunk, 0
        in_string = held and '"' not in chunk
        while not in_string and (position := _skip(_JSON, text, position, len(text))) < len(text):
            if text[position] == '"':
                break
            depth += 1 if text[position] in "[{" else -1
            if depth > limits.DEPTH:
                raise limits.too_deep(line + text.count("\n", 0, position))
            position += 1
        yield text[:position]
        held, line = text[position:], line + text.count("\n", 0, position)
        if "\n" in held:
            raise ReadError("a JSON string is not closed on its line", line)
        if len(held) > limits.RECORD_BYTES:
            raise limits.too_large(line)
    yield held


def _skip(pattern: re.Pattern[str], text: str, start: int, end: int) -> int:
    """Return the position after what a pattern matches from `start`."""
    match = pattern.match(text, start, end)
    assert match  # the pattern also matches nothing
    return match.end()
