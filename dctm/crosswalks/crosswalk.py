"""A crosswalk: a short TOML file that says what a source's own fields mean.

Its keys are selectors, which each format reads in its own way: a column's header, a DSpace field,
the name of a meta element. What stands on the right is the same for all. For MARC, XML and joined
tables, see `structure`.
"""

import tomllib
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

from dctm.core.errors import DctmError
from dctm.crosswalks.fields import (
    Field,
    as_list,
    bare_name,
    check_keys,
    field_by_name,
    parse_field,
    parse_prefixes,
)
from dctm.crosswalks.structure import NestedCrosswalk, built_in, built_in_names, parse_nested

_SECTIONS = {
    "version": int,
    "id": str,
    "split": str,
    "prefixes": dict,
    "fields": dict,
    "constants": dict,
}


def selector(name: str) -> str:
    """Return a field's name as a flat crosswalk's key: in lower case, with single spaces."""
    return " ".join(name.casefold().split())


@dataclass(frozen=True)
class Crosswalk:
    """What a source's fields mean. The empty crosswalk goes by their usual names alone."""

    name: str = ""
    id: str = ""
    """The selector of the column that holds a record's id."""
    split: str = ""
    fields: dict[str, list[Field]] = field(default_factory=dict)
    """What each selector maps to. An empty list leaves the field out on purpose."""
    constants: list[tuple[Field, str]] = field(default_factory=list)
    nested: NestedCrosswalk | None = None
    """The crosswalk for MARC, XML or joined tables, which stands in place of all the above."""

    @cached_property
    def _private_keys(self) -> dict[str, str]:
        private = (key for key, fields in self.fields.items() if any(f.private for f in fields))
        return {bare_name(key): key for key in private}

    @property
    def has_private_fields(self) -> bool:
        return bool(self._private_keys)

    def key_for(self, name: str) -> str | None:
        """Return the key under which a field is in this crosswalk, or None.

        A private field is private in every language and spelling, or `note[en]` would be published.
        """
        if (key := selector(name)) in self.fields:
            return key
        return self._private_keys.get(bare_name(name)) if self._private_keys else None

    def find(self, name: str) -> list[Field] | None:
        """Return what a field means, by this crosswalk or else by its name, or None."""
        if (key := self.key_for(name)) is not None:
            return self.fields[key]
        return [usual] if (usual := field_by_name(name)) else None


def load(name: str | PathLike[str]) -> Crosswalk:
    """Return the crosswalk in a file, or the built-in one of this name."""
    if isinstance(name, str) and name.lower() in built_in_names() and not Path(name).is_file():
        return Crosswalk(name.lower(), nested=built_in(name.lower()))
    try:
        return parse(str(name), Path(name).read_bytes())
    except OSError as error:
        cause = f"the crosswalk cannot be opened: {error.strerror}"
        choices = ", ".join(built_in_names())
        raise DctmError(f"{name}: {cause}; the built-in ones are {choices}") from error


@lru_cache(maxsize=8)
def parse(path: str, raw: bytes) -> Crosswalk:
    """Return the crosswalk in a file's content. `path` gives its name, and the place of errors."""
    try:
        encoding = "utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        data = tomllib.loads(raw.decode(encoding))
        if data.get("version", 1) != 1:
            raise ValueError(f"it is of version {data['version']}, which needs a later dctm")
        name = Path(path).name
        if "format" in data or "extends" in data:
            return Crosswalk(name, nested=parse_nested(name, data))
        return _parse_flat(name, data)
    except ValueError as error:
        raise DctmError(f"{path}: the crosswalk is not valid: {error}") from error


def _parse_flat(name: str, data: dict[str, Any]) -> Crosswalk:
    check_keys(data, _SECTIONS)
    prefixes = parse_prefixes(data)

    def parse_entry(key: str, entry: object) -> Field:
        try:
            return parse_field(entry, prefixes)
        except ValueError as error:
            hint = ""
            if isinstance(entry, dict) and "property" not in entry:
                hint = "; a name with a full stop needs quotation marks"
            raise ValueError(f"{key!r}: {error}{hint}") from error

    fields = {
        selector(key): [parse_entry(key, each) for each in as_list(entry) if each is not False]
        for key, entry in data.get("fields", {}).items()
    }
    constants = [
        (parse_entry(key, key), str(value))
        for key, values in data.get("constants", {}).items()
        for value in as_list(values)
    ]
    return Crosswalk(name, selector(data.get("id", "")), data.get("split", ""), fields, constants)
