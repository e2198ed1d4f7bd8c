"""Tells which files are the tables of one database, and which crosswalk is for them."""

from collections.abc import Collection

from dctm.crosswalks import crosswalk
from dctm.crosswalks.fields import squash
from dctm.crosswalks.structure import Structure, built_in
from dctm.sources.document import Document
from dctm.sources.files import OWN_CROSSWALK, Source

_BUILT_IN = ("arkibas", "daisy", "regin")


def own_structure(document: Document) -> Structure | None:
    """The crosswalk that the user named or, failing that, keeps beside the tables."""
    structure = document.options.crosswalk.structure
    if not structure and (file := document.source.beside.get(OWN_CROSSWALK)):
        structure = crosswalk.parse(file.name, b"".join(file.chunks())).structure
    return structure if structure and structure.format == "tables" else None


def structure_for(document: Document, tables: Collection[str]) -> Structure | None:
    """A built-in one needs more than half of its tables, by their squashed names."""
    if structure := own_structure(document):
        return structure
    for structure in map(built_in, _BUILT_IN if len(tables) > 1 else ()):
        if 2 * sum(squash(name) in tables for name in structure.tables) > len(structure.tables):
            return structure
    return None


def table_files(document: Document) -> tuple[Structure, dict[str, Source]] | None:
    """The file of each table, if the document is one of them or is their crosswalk."""
    source, beside = document.source, document.source.beside
    if not (structure := structure_for(document, beside)):
        return None
    files = {
        table: beside[squash(name)]
        for table, name in structure.tables.items()
        if name and squash(name) in beside
    }
    is_crosswalk = source.path.name == OWN_CROSSWALK
    if not files and len(structure.tables) == 1 and not is_crosswalk:
        files = dict.fromkeys(structure.tables, source)
    is_one = any(each.name == source.name for each in files.values())
    return (structure, files) if is_one or is_crosswalk else None
