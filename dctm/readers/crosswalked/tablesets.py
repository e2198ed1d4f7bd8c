"""Tells which files are the tables of one database, and which crosswalk is for them."""

from collections.abc import Collection

from dctm.crosswalks.crosswalk import parse
from dctm.crosswalks.fields import squash
from dctm.crosswalks.structure import NestedCrosswalk, built_in
from dctm.sources.document import Document
from dctm.sources.files import OWN_CROSSWALK, Source

_BUILT_IN = ("arkibas", "daisy", "regin")


def _users_crosswalk(document: Document) -> NestedCrosswalk | None:
    """Return the crosswalk for tables that the user named or keeps beside them, or None."""
    crosswalk = document.options.crosswalk.nested
    if not crosswalk and (file := document.source.neighbours.get(OWN_CROSSWALK)):
        crosswalk = parse(file.name, b"".join(file.chunks())).nested
    return crosswalk if crosswalk and crosswalk.format == "tables" else None


def crosswalk_for(document: Document, tables: Collection[str]) -> NestedCrosswalk | None:
    """Return the crosswalk for the tables with these squashed names, or None.

    The user's comes first. A built-in one needs more than half of its tables.
    """
    if crosswalk := _users_crosswalk(document):
        return crosswalk
    if len(tables) < 2:
        return None
    for crosswalk in map(built_in, _BUILT_IN):
        if 2 * sum(squash(name) in tables for name in crosswalk.tables) > len(crosswalk.tables):
            return crosswalk
    return None


def table_files(document: Document) -> tuple[NestedCrosswalk, dict[str, Source]] | None:
    """Return the crosswalk and the file of each of its tables.

    It is None unless the document is one of those tables, or is their crosswalk.
    """
    source, neighbours = document.source, document.source.neighbours
    if not (crosswalk := crosswalk_for(document, neighbours)):
        return None
    files = {
        table: neighbours[squash(name)]
        for table, name in crosswalk.tables.items()
        if name and squash(name) in neighbours
    }
    is_crosswalk = source.path.name == OWN_CROSSWALK
    if not files and len(crosswalk.tables) == 1 and not is_crosswalk:
        files = dict.fromkeys(crosswalk.tables, source)
    is_table = any(each.name == source.name for each in files.values())
    return (crosswalk, files) if is_table or is_crosswalk else None
