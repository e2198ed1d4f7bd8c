"""The danMARC2 crosswalk against its agency's own, and memory on a large MARC file."""

import re
from collections import Counter
from pathlib import Path

import pymarc
from rdflib import DC, DCTERMS, FOAF, RDF, Graph

import dctm
from benchmarks import generate, measure

FIELDS = {
    "title": [DC.title],
    "agents": [DCTERMS.creator, DCTERMS.contributor],
    "date": [DC.date],
    "publisher": [DCTERMS.publisher],
    "language": [DC.language],
    "identifiers": [DC.identifier],
    "subjects": [DC.subject],
}


def values(path: Path, syntax: str) -> dict[str, set[str]]:
    """Normalised, so that a name counts as the same in either order, and a language as its code."""
    # One pair is of a record that is marked as deleted, which the agency has mapped all the same.
    records = dctm.read(path, syntax=syntax, include_private=True, findings=[])
    graph: Graph = dctm.normalise(records, findings=[])
    return {
        field: {
            " ".join(re.findall(r"\w+", str(text).casefold()))
            for each in properties
            for value in graph.objects(None, each)
            for text in [graph.value(value, FOAF.name) or graph.value(value, RDF.value) or value]
        }
        for field, properties in FIELDS.items()
    }


def agreement() -> dict[str, Counter[str]]:
    """For each field, the values that both sides have, that we have, and that the agency has."""
    counts = {field: Counter[str]() for field in (*FIELDS, "all")}
    for path in sorted(measure.CORPUS.glob("dkabm/paired/*.xml")):
        ours, theirs = values(path, "danmarc2"), values(path, "dkabm")
        for field in FIELDS:
            a, b = ours[field], theirs[field]
            for key in (field, "all"):
                counts[key].update(both=len(a & b), ours=len(a), theirs=len(b))
    return counts


def write_marc(path: Path, size: int) -> Path:
    """Every tenth record is the head of the next."""
    catalogue = generate.Catalogue(size, 1)
    tags = {"title": "245", "creator": "100", "subject": "650", "description": "520"}
    with path.open("wb") as stream:
        for number in range(size):
            pairs = [(tags[n], "a", text) for n, text in catalogue.fields(number) if n in tags]
            pairs += [("773", "w", str(number - 1))] * (number % 10 == 1)
            record = pymarc.Record(leader="00000nam a2200000   4500", force_utf8=True)
            record.add_field(pymarc.Field("001", data=str(number)))
            for tag, code, text in pairs:
                record.add_field(pymarc.Field(tag, ("1", "0"), [pymarc.Subfield(code, text)]))
            stream.write(record.as_marc())
    return path


def sectors(folder: Path, records: int = 100_000) -> None:
    for field, n in agreement().items() if measure.CORPUS.exists() else ():
        share = 2 * n["both"] / (n["ours"] + n["theirs"])
        print(f"{field}: {n['both']} shared, {n['ours']} ours, {n['theirs']} theirs: {share:.1%}")
    for size in (records // 10, records):
        source = write_marc(folder / "records.mrc", size)
        print(f"{size:,} MARC records: {measure.dctm('convert', source, '--to', 'nt', '-j', 1)}")
