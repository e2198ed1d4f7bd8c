"""A crosswalk for a source that has more structure than one row: MARC, XML, or joined tables."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from dctm.core.datafiles import data_path
from dctm.crosswalks.fields import Field, as_list, check_keys, parse_field
from dctm.crosswalks.items import Template
from dctm.rdf import vocabulary
from dctm.rdf.namespaces import DCMITYPE, KNOWN_PREFIXES
from dctm.rdf.terms import TYPE

FORMATS = ("tables", "marc", "xml")
_SEVERAL = (str, list)
_TOP: dict[str, Any] = {
    **dict.fromkeys(("format", "extends", "element", "trim"), str),
    **dict.fromkeys(("prefixes", "tables", "columns", "keys", "maps", "records", "fields"), dict),
    "version": int,
    "each": dict,
    "constants": dict,
}
_KIND: dict[str, Any] = {
    **dict.fromkeys(("table", "select", "type"), str),
    **dict.fromkeys(("id", "source", "url", "title"), _SEVERAL),
    "collection": str,
    "fields": dict,
}
_ENTRY: dict[str, Any] = {
    **dict.fromkeys(("value", "when", "unless", "period", "life"), _SEVERAL),
    **dict.fromkeys(("join", "pattern", "split_at", "map", "kind", "ids", "roles", "aliases"), str),
    "link": bool,
}


@dataclass(frozen=True)
class FieldRule:
    """What becomes of each item that a selector finds. Without a field, it is left out."""

    selector: str
    field: Field | None
    value: tuple[Template, ...] = ()
    join: str = " "
    when: tuple[str, ...] = ()
    unless: tuple[str, ...] = ()
    pattern: re.Pattern[str] | None = None
    split_at: re.Pattern[str] | None = None
    map: Mapping[str, str] | None = None
    link: bool = False
    kind: Template | None = None
    ids: str = ""
    roles: str = ""
    aliases: str = ""
    period: tuple[Template, ...] = ()
    life: tuple[Template, ...] = ()


@dataclass(frozen=True)
class RecordKind:
    """One kind of record."""

    table: str
    select: str
    id: tuple[Template, ...]
    source: tuple[Template, ...]
    url: tuple[Template, ...]
    title: tuple[Template, ...]
    type: str
    collection: str
    entries: list[FieldRule]


@dataclass(frozen=True)
class NestedCrosswalk:
    name: str
    format: str
    element: str
    trim: re.Pattern[str] | None
    kinds: list[RecordKind]
    maps: dict[str, dict[str, str]]
    keys: list[tuple[str, str, str, str]]
    """A table and its column, and the table and column that those refer to."""
    tables: dict[str, str]
    """The name that the source has for each table. An empty one says that it has no such table."""
    columns: dict[str, str]
    constants: list[tuple[Field, str]]


def is_for(nested: NestedCrosswalk, xml: str) -> bool:
    name = re.escape(nested.element)
    return nested.format == "xml" and bool(re.search(rf"<(?:[\w.-]+:)?{name}[\s>]", xml))


@cache
def built_in_names() -> list[str]:
    return sorted(path.stem for path in data_path("vocab/crosswalks").glob("*.toml"))


def _built_in_data(name: str) -> dict[str, Any]:
    if name not in built_in_names():
        raise ValueError(
            f"there is no crosswalk {name!r}; choose from {', '.join(built_in_names())}"
        )
    return tomllib.loads(data_path(f"vocab/crosswalks/{name}.toml").read_text(encoding="utf-8"))


@cache
def built_in(name: str) -> NestedCrosswalk:
    return parse_nested(name, _built_in_data(name))


def _extended(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Tables are merged, but a field's entry takes the place of the one that it had."""
    merged = base | own
    for key, value in own.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = base[key] | value if key == "fields" else _extended(base[key], value)
    return merged


def parse_nested(name: str, data: dict[str, Any]) -> NestedCrosswalk:
    """A ValueError says what is wrong with it."""
    check_keys(data, _TOP)
    if "extends" in data:
        data = _extended(_built_in_data(data["extends"]), data)
    if (format := data.get("format")) not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}")
    if not data.get("records") or (format == "xml" and not data.get("element")):
        raise ValueError("it needs a [records.NAME] table and, for XML, an element")
    prefixes = KNOWN_PREFIXES | {key: str(value) for key, value in data.get("prefixes", {}).items()}
    maps = {
        name: {key.casefold(): str(value) for key, value in _table(f"maps.{name}", table).items()}
        for name, table in data.get("maps", {}).items()
    }
    kinds = []
    for key, table in data["records"].items():
        try:
            table = (
                {"table": key if format == "tables" else ""}
                | data.get("each", {})
                | _table(key, table)
            )
            kinds.append(_kind(table, data.get("fields", {}), prefixes, maps))
        except ValueError as error:
            raise ValueError(f"records.{key}: {error}") from error
    keys = [
        (*_column(key), *_column(target))
        for key, targets in data.get("keys", {}).items()
        for target in as_list(targets)
    ]
    tables = [*(kind.table for kind in kinds), *(key[n] for key in keys for n in (0, 2))]
    renamed = {key: str(value or "") for key, value in data.get("tables", {}).items()}
    for table in (*renamed, *(_column(key)[0] for key in data.get("columns", {}))):
        if table not in tables:
            raise ValueError(f"it renames the table {table!r}, but has no such table")
    return NestedCrosswalk(
        name,
        format,
        data.get("element", ""),
        _pattern(data.get("trim")),
        kinds,
        maps,
        keys,
        {table: renamed.get(table, table) for table in tables if table},
        {key: str(value or "") for key, value in data.get("columns", {}).items()},
        [
            (parse_field(key, prefixes), str(value))
            for key, values in data.get("constants", {}).items()
            for value in as_list(values)
        ],
    )


def _table(name: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{name} must be a table")
    return value


def _column(name: object) -> tuple[str, str]:
    table, _, column = str(name).partition(".")
    if not (isinstance(name, str) and column):
        raise ValueError(f'{name!r} must name a column, as "table.column" in quotation marks')
    return table, column


def _pattern(text: str | None) -> re.Pattern[str] | None:
    try:
        return re.compile(text) if text else None
    except re.error as error:
        raise ValueError(f"the pattern {text!r} is broken: {error}") from error


def _texts(value: object) -> tuple[str, ...]:
    return tuple(map(str, as_list(value))) if value else ()


def _templates(value: object) -> tuple[Template, ...]:
    return tuple(map(Template, _texts(value)))


def _kind(
    table: dict[str, Any],
    common: dict[str, Any],
    prefixes: Mapping[str, str],
    maps: Mapping[str, Mapping[str, str]],
) -> RecordKind:
    check_keys(table, _KIND)
    level = f"<{DCMITYPE}{table.get('type', '').removeprefix('dcmitype:')}>"
    if "type" in table and (level, TYPE) not in {s[:2] for s in vocabulary.statements("dcmi")}:
        raise ValueError(f"{table['type']} is no DCMI type")
    entries = []
    for selector, values in (common | table.get("fields", {})).items():
        try:
            entries += [_entry(selector, each, prefixes, maps) for each in as_list(values)]
        except ValueError as error:
            raise ValueError(f"{selector!r}: {error}") from error
    # An id is most often one field, so its braces may be left out.
    ids = [each if "{" in each else f"{{{each}}}" for each in _texts(table.get("id"))]
    return RecordKind(
        table["table"],
        table.get("select", "."),
        _templates(ids),
        _templates(table.get("source")),
        _templates(table.get("url")),
        _templates(table.get("title")),
        level if "type" in table else "",
        table.get("collection", ""),
        entries,
    )


def _entry(
    selector: str, given: object, prefixes: Mapping[str, str], maps: Mapping[str, Mapping[str, str]]
) -> FieldRule:
    if not isinstance(given, dict):
        return FieldRule(selector, None if given is False else parse_field(given, prefixes))
    own = {key: value for key, value in given.items() if key in _ENTRY}
    check_keys(own, _ENTRY)
    field = parse_field({key: given[key] for key in given if key not in own}, prefixes)
    if "map" in own and own["map"] not in maps:
        raise ValueError(f"there is no [maps.{own['map']}]")
    return replace(
        FieldRule(selector, field, **own),
        value=_templates(own.get("value")),
        period=_templates(own.get("period")),
        life=_templates(own.get("life")),
        when=_texts(own.get("when")),
        unless=_texts(own.get("unless")),
        pattern=_pattern(own.get("pattern")),
        split_at=_pattern(own.get("split_at")),
        map=maps.get(own.get("map", "")),
        kind=Template(own["kind"]) if "kind" in own else None,
    )
