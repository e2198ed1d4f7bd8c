"""A seeded mutation fuzzer for the parsers that dctm has written itself.

A case is a target's name and a number, which alone decide its input. dctm may refuse that with a
DctmError. Any other exception is a fault. `python -m tests.fuzz.fuzzer TARGET NUMBER` runs one case.
"""

import gzip
import io
import random
import re
import sys
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rdflib import DC, DCTERMS, Graph, Literal, URIRef

import dctm

SEEDS = Path(__file__).parent / "seeds"

_TOKEN = re.compile(rb'"[^"\n]*"|<[^<>\n]*>|[\w\x80-\xff]+|\s+|.', re.DOTALL)
_WORD = re.compile(rb"[\w\x80-\xff]+|.", re.DOTALL)
_AWKWARD = [
    *(bytes([each]) for each in b"\0\t\n\r\x1b\x1d\x1e\x1f\x80\xc3\xff !\"#$%&'()*+,-./:;<=>?@[\\]^{|}~"),
    *rb'0 00 -1 13 9999 99999999999 1e999 "" null true [] {} [[]] .. -- :: // %ZZ http://[ _:'.split(),
    *rb"\u \uD800 \U00110000 \u0000 @D800 &#0; &#xD800; &#99999999999; &x; <![CDATA[ <!-- <x/>".split(),
    *(each.encode() for each in "\x85\xa0²½ßİǅ٣\u0301\u200b\u2028\ufeff\uffff；霧🌫"),
]  # fmt: skip
# Some are digits to a regular expression or to isdigit(), and yet int() refuses them.
_NUMBERS = [each.encode() for each in ("0", "0000", "13", "32", "99999", "²", "①", "٣", "9" * 5000)]
_JSON_VALUES = b'null true 7 "" [] {} [null] [[]] [{}] {"a":null} "\\ud800"'.split()


def mutated(seed: bytes, dice: random.Random) -> bytes:
    """Return the seed with a few changes to its numbers, bytes, words, tokens or lines."""
    for _ in range(dice.choice([1, 1, 1, 2, 2, 3, 6])):
        if dice.random() < 0.25:
            is_json = seed.startswith(b"{")
            place = rb'(?<=: )(?:"[^"]*"|\[[^]\[{]*\])' if is_json else rb"[0-9]+"
            if matches := list(re.finditer(place, seed)):
                start, end = dice.choice(matches).span()
                seed = (
                    seed[:start] + dice.choice(_JSON_VALUES if is_json else _NUMBERS) + seed[end:]
                )
                continue
        pattern = dice.choice([_TOKEN, _TOKEN, _WORD, _WORD, re.compile(rb".*\n?"), None])
        parts = pattern.findall(seed) if pattern else [bytes([each]) for each in seed]
        if not parts:
            break
        at = dice.randrange(len(parts))
        part, awkward = parts[at], dice.choice(_AWKWARD)
        alike = [each for each in parts if each[:1] == part[:1]]
        parts[at] = dice.choice(
            [
                b"",
                awkward,
                part + awkward,
                part[:1] + awkward + part[-1:],
                dice.choice(parts),
                dice.choice(alike),
                dice.choice(alike),
                part + dice.choice(parts),
                part * dice.choice([2, 2, 3, 300]) if len(part) < 500 else part,
                part.swapcase(),
                dice.randbytes(min(len(part), 4)) + part[4:],
            ]
        )
        seed = b"".join(parts[: at + 1] if dice.random() < 0.04 else parts)
    return seed


def _iso_2709() -> bytes:
    """Return one record in UTF-8, and one in MARC-8."""
    records = b""
    for coding, title in ((b"a", "Tåge :".encode()), (b" ", b"T\xeaage \x1b(NTUMAN\x1b(B :")):
        fields = {
            b"001": b"m" + coding,
            b"008": b"850101q18501859xx            000 0 eng d",
            b"100": b"1 \x1faQuill, Marta,\x1fd1901-1975,\x1f4aut",
            b"245": b"10\x1fa" + title + b"\x1fba life",
            b"650": b" 0\x1faHarbours\x1fzOrbeck.",
        }
        directory = body = b""
        for tag, content in fields.items():
            directory += b"%s%04d%05d" % (tag, len(content) + 1, len(body))
            body += content + b"\x1e"
        start = 24 + len(directory) + 1
        leader = b"%05dnam %s22%05d a 4500" % (start + len(body) + 1, coding, start)
        records += leader + directory + b"\x1e" + body + b"\x1d"
    return records


def _zip() -> bytes:
    """Return an archive with a table for each method of packing."""
    methods = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for method in methods:
            archive.writestr(zipfile.ZipInfo(f"å/{method}.csv"), f"title\nFog {method}\n", method)
    return stream.getvalue()


def _read_records(path: Path) -> Graph:
    return dctm.normalise(dctm.read(path, findings=[]), findings=[])


def _read_map(path: Path) -> Graph:
    return dctm.from_topic_map(dctm.read(path, model="topicmap", findings=[]), findings=[])


def _values(*properties: URIRef) -> Callable[[Path], Graph]:
    """Return a function that normalises each line of a file as a value of these properties."""

    def run(path: Path) -> Graph:
        graph = Graph()
        for number, line in enumerate(path.read_bytes().decode(errors="replace").split("\n")):
            for each in properties:
                graph.add((URIRef(f"http://example.org/{number}"), each, Literal(line)))
        return dctm.to_crm(dctm.normalise(graph, findings=[]), findings=[])

    return run


class Target(NamedTuple):
    """A parser: the file that is mutated for it, and the function that takes such a file."""

    file: str
    run: Callable[[Path], Graph] = _read_records
    make_seed: Callable[[], bytes] | None = None
    """Makes a seed that is no text, and so is not in `seeds/`."""

    def seed(self) -> bytes:
        return self.make_seed() if self.make_seed else (SEEDS / self.file).read_bytes()


TARGETS = {
    "ctm": Target("harbour.ctm", _read_map),
    "ltm": Target("harbour.ltm", _read_map),
    "jtm": Target("harbour.jtm", _read_map),
    "xtm1": Target("harbour-1.xtm", _read_map),
    "xtm2": Target("harbour-2.xtm", _read_map),
    "names": Target("names.txt", _values(DC.creator, DC.publisher)),
    "dates": Target("dates.txt", _values(DC.date, DCTERMS.temporal)),
    "iso2709": Target("marc.mrc", make_seed=_iso_2709),
    "danmarc2": Target("library.lin"),
    "marcxml": Target("marc.xml"),
    "ead": Target("ead.xml"),
    "csv": Target("table.csv"),
    "xml": Target("broken.xml"),
    "rdfxml": Target("broken.rdf"),
    "turtle": Target("broken.ttl"),
    "zip": Target("tables.zip", make_seed=_zip),
    "gzip": Target("a.csv.gz", make_seed=lambda: gzip.compress(b"title\nFog\n", mtime=0)),
}


def content(name: str, number: int) -> bytes:
    """Return the input of a case."""
    dice, seed = random.Random(f"{name} {number}"), TARGETS[name].seed()
    if TARGETS[name].file.endswith(".txt"):  # each line is a value of its own
        return b"\n".join(mutated(line, dice) for line in seed.splitlines())
    return mutated(seed, dice)


def run_case(name: str, number: int, folder: Path) -> None:
    """Give dctm the input of a case, as a file in the folder."""
    path = folder / TARGETS[name].file
    path.write_bytes(content(name, number))
    with suppress(dctm.DctmError):
        TARGETS[name].run(path)


if __name__ == "__main__":
    sys.stdout.write(f"The input is in {(kept := tempfile.mkdtemp())}\n")
    run_case(sys.argv[1], int(sys.argv[2]), Path(kept))
