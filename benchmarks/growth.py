"""Inputs of awkward shapes, each at one size and at four times that. The cost should follow."""

import io
import json
import zipfile
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Cost, run

_PREFIXES = """@prefix : <http://example.org/> . @prefix dc: <http://purl.org/dc/elements/1.1/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> . @prefix dctm: <https://w3id.org/dctm/> .
@prefix dk: <http://biblstandard.dk/abm/namespace/dkdcplus/> .
"""
_BUILD = ("build", "--jobs", "1")


class Shape(NamedTuple):
    """A kind of input that can grow, and the command that is run on it."""

    name: str
    size: int
    suffix: str
    content: Callable[[int], str | bytes]
    command: tuple[str, ...] = _BUILD


def _words(count: int) -> Iterator[str]:
    """Yield different invented words."""
    syllables = [c + v for c in "bdfgklmnprstvz" for v in "aeiou"]
    words = ("".join(reversed(each)).title() for each in product(syllables, repeat=4))
    return islice(words, count)


def _each(pattern: str, count: int, between: str = ", ") -> str:
    """Return a pattern so many times, each with another `{word}`, `{n}` and `{year}`."""
    numbered = enumerate(_words(count), 1)
    return between.join(pattern.format(word=w, n=n, year=1000 + n % 999) for n, w in numbered)


def _record(*statements: str) -> str:
    return f'{_PREFIXES} :a dc:title "Fog" ; {" ; ".join(statements)} .'


def _values(name: str, pattern: str) -> Callable[[int], str]:
    """Return a maker of one record with many values of one property."""
    return lambda count: _record(f"{name} {_each(pattern, count)}")


def _cell(column: str, pattern: str, between: str) -> Callable[[int], str]:
    """Return a maker of a table with one long cell."""
    return lambda count: f'title,{column}\nFog,"{_each(pattern, count, between)}"\n'


def _wide(count: int) -> str:
    """Return a record with many titles, creators and dates, and a duplicate of it."""
    names = {"dc:title": '"{word}"', "dc:creator": '"{word}, Marta"', "dc:date": '"{year}-01-{n}"'}
    wide = _record(*(f"{name} {_each(pattern, count)}" for name, pattern in names.items()))
    return wide + ':b dc:title "Babababa" ; dc:creator "Babababa, Marta" ; dc:date "1001-01-1" .'


def _with_sort_names(count: int) -> str:
    creators, sorted_names = _each('"Marta {word}"', count), _each('"{word}, Marta"', count)
    return _record(f"dc:creator {creators}", f"dctm:sortName {sorted_names}")


def _nested_agents(count: int) -> str:
    agents = (
        f'_:b{n} foaf:name "{w}" ; dc:creator _:b{n + 1} .' for n, w in enumerate(_words(count))
    )
    return _record("dc:creator _:b0") + "\n".join(agents)


def _chained_context(count: int) -> str:
    terms = {f"t{n}": f"t{n + 1}:x" for n in range(count)} | {f"t{count}": "http://example.org/"}
    return json.dumps({"@context": terms, "http://purl.org/dc/elements/1.1/title": "Fog"})


def _workbook(rows: str) -> bytes:
    """Return a workbook with a header, one record, and then these rows of XML."""
    import openpyxl

    book, saved, result = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["title", "creator"], ["Fog", "Marta Quill"]):
        book.worksheets[0].append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            new.writestr(
                name, old.read(name).replace(b"</sheetData>", f"{rows}</sheetData>".encode())
            )
    return result.getvalue()


def _far_row(number: int) -> bytes:
    return _workbook(f'<row r="{number}"><c r="A{number}"><v>1931</v></c></row>')


def _far_columns(count: int) -> bytes:
    return _workbook("".join(f'<row r="{n}"><c r="XFD{n}" s="0"/></row>' for n in range(3, count)))


def _damaged_zip(count: int) -> bytes:
    """Return an archive of many files, whose directory asks for zip version 9.9."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for word in _words(count):
            entry = zipfile.ZipInfo(f"{word}.csv")
            entry.extract_version = 99
            archive.writestr(entry, f"title\n{word}\n")
    return stream.getvalue()


_TO_NT = ("convert", "--to", "nt")
SHAPES = (
    Shape(
        "an rdf:List, to CRM",
        400,
        "ttl",
        lambda count: _record("dc:creator (" + _each('"{word}, Marta"', count, " ") + ")"),
        ("convert", "--model", "crm", "--to", "nt"),
    ),
    Shape("a JSON-LD context of chained terms", 5000, "jsonld", _chained_context, _TO_NT),
    Shape("an xlsx with a cell in row N", 2_500_000, "xlsx", _far_row, _TO_NT),
    Shape("an xlsx with N empty cells in XFD", 100, "xlsx", _far_columns, _TO_NT),
    Shape("a damaged zip", 2000, "zip", _damaged_zip),
    Shape("titles, creators and dates", 4000, "ttl", _wide, ("validate", "--to", "json")),
    Shape("authors in a cell", 2000, "csv", _cell("creator", "{word}, Marta", "; ")),
    Shape("authors in a cell, by commas", 2000, "csv", _cell("creator", "Marta {word}", ", ")),
    Shape("subjects in a cell", 2000, "csv", _cell("subject", "{word}", "; ")),
    Shape("languages in a cell", 2000, "csv", _cell("language", "Danish; {word}", "; ")),
    Shape("words in a name", 8000, "csv", _cell("creator", "{word}", " ")),
    Shape("roles after a name", 8000, "csv", _cell("creator", "editor", ", ")),
    Shape("dates after a name", 8000, "csv", _cell("creator", "{year}-", "; ")),
    Shape("blank agents", 2000, "ttl", _values("dc:creator", '[ foaf:name "Marta {word}" ]')),
    Shape("blank subjects", 2000, "ttl", _values("dc:subject", '[ rdf:value "{word}" ]')),
    Shape("ambiguous dates", 2000, "ttl", _values("dc:date", '"03/04/{year}"@x-{n}')),
    Shape("agents within agents", 2000, "ttl", _nested_agents),
    Shape("sort names", 2000, "ttl", _with_sort_names),
)


def _cost(folder: Path, shape: Shape, size: int) -> tuple[Cost, int]:
    """Return the cost of a shape's command on it and on a good file, and the bytes written."""
    (inputs := folder / f"{shape.name} {size}" / "in").mkdir(parents=True)
    content, output = shape.content(size), inputs.parent / "out"
    data = content if isinstance(content, bytes) else content.encode()
    (inputs / f"input.{shape.suffix}").write_bytes(data)
    (inputs / "good.csv").write_text("title\nNets\n")
    cost = run("-m", "dctm", *shape.command, inputs, "-o", output, "--quiet", may_fail=True)
    files = output.iterdir() if output.is_dir() else [output]
    return cost, sum(file.stat().st_size for file in files)


def growth(folder: Path, records: int = 0, shapes: Sequence[Shape] = SHAPES) -> None:
    """The ratios of CPU time and of output, with the time to start taken off. About 4 is linear."""
    for shape in shapes:
        size = records or shape.size
        (start, _), (small, written), (large, more) = (
            _cost(folder, shape, each) for each in (4, size, 4 * size)
        )
        # Below a tenth of a second, a ratio would be one of noise.
        net = small.cpu - start.cpu
        ratio = f"{(large.cpu - start.cpu) / net:.1f} times" if net > 0.1 else "too short to tell"
        print(
            f"{shape.name}, {size:,} and {4 * size:,}: CPU {small.cpu:.2f} and {large.cpu:.2f} s "
            f"({start.cpu:.2f} to start), {ratio}; output {more / written:.1f} times",
            flush=True,
        )
