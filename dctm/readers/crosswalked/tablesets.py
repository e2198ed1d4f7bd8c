"""Tells which files are the tables of one database, and which crosswalk is for them."""

from collections.abc import Collection

from dctm.crosswalks import crosswalk
from dctm.crosswalks.fields import squash
from dctm.crosswalks.structure import NestedCrosswalk, built_in
from dctm.sources.document import Document
from dctm.sources.files import OWN_CROSSWALK, Source

_BUILT_IN = ("arkibas", "daisy", "regin")


def own_crosswalk(document: Document) -> NestedCrosswalk | None:
    """The crosswalk that the user named or, failing that, keeps beside the tables."""
    nested = document.options.crosswalk.nested
    if not nested and (file := document.source.neighbours.get(OWN_CROSSWALK)):
        nested = crosswalk.parse(file.name, b"".join(file.chunks())).nested
    return nested if nested and nested.format == "tables" else None


def crosswalk_for(document: Document, tables: Collection[str]) -> NestedCrosswalk | None:
    """A built-in one needs more than half of its tables, by their squashed names."""
    if nested := own_crosswalk(document):
        return nested
    for nested in map(built_in, _BUILT_IN if len(tables) > 1 else ()):
        if 2 * sum(squash(name) in tables for name in nested.tables) > len(nested.tables):
            return nested
    return None


def table_files(document: Document) -> tuple[NestedCrosswalk, dict[str, Source]] | None:
    """The file of each table, if the document is one of them or is their crosswalk."""
    source, neighbours = document.source, document.source.neighbours
    if not (nested := crosswalk_for(document, neighbours)):
        return None
    files = {
        table: neighbours[squash(name)]
        for table, name in nested.tables.items()
        if name and squash(name) in neighbours
    }
    is_crosswalk = source.path.name == OWN_CROSSWALK
    if not files and len(nested.tables) == 1 and not is_crosswalk:
        files = dict.fromkeys(nested.tables, source)
    is_one = any(each.name == source.name for each in files.values())
    return (nested, files) if is_one or is_crosswalk else None
