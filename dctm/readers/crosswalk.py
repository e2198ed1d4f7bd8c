"""A crosswalk: a short TOML file that says what a source's own fields mean.

Its keys are selectors, which each format reads in its own way: a column's header, a DSpace field,
the name of a meta element. What stands on the right is the same for all.
"""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dctm.errors import DctmError
from dctm.namespaces import KNOWN_PREFIXES
from dctm.readers.fields import Field, by_name, parse_field

_SECTIONS = {
    "version": int,
    "id": str,
    "split": str,
    "prefixes": dict,
    "fields": dict,
    "constants": dict,
}


def selector(name: str) -> str:
    return " ".join(name.casefold().split())


@dataclass(frozen=True)
class Crosswalk:
    name: str = ""
    id: str = ""
    split: str = ""
    fields: dict[str, list[Field]] = field(default_factory=dict)
    """An empty list leaves the field out on purpose."""
    constants: list[tuple[Field, str]] = field(default_factory=list)

    def find(self, name: str) -> list[Field] | None:
        """What a field means, by this crosswalk or else by its name. None if it maps to nothing."""
        if selector(name) in self.fields:
            return self.fields[selector(name)]
        return [found] if (found := by_name(name)) else None


def load(path: Path) -> Crosswalk:
    try:
        raw = path.read_bytes()
        data = tomllib.loads(
            raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        )
        return _parse(path.name, data)
    except OSError as error:
        raise DctmError(f"{path}: the crosswalk cannot be opened: {error.strerror}") from error
    except ValueError as error:
        raise DctmError(f"{path}: the crosswalk is not valid: {error}") from error


def _parse(name: str, data: dict[str, Any]) -> Crosswalk:
    for key, value in data.items():
        if not isinstance(value, _SECTIONS.get(key, ())):
            raise ValueError(
                f"{key} is not known, or has the wrong type; use {', '.join(_SECTIONS)}"
            )
    if data.get("version", 1) != 1:
        raise ValueError(f"it is of version {data['version']}, which needs a later dctm")
    prefixes = KNOWN_PREFIXES | {key: str(value) for key, value in data.get("prefixes", {}).items()}

    def parse(key: str, entry: object) -> Field:
        try:
            return parse_field(entry, prefixes)
        except ValueError as error:
            hint = (
                "; a name with a full stop needs quotation marks"
                if isinstance(entry, dict) and "property" not in entry
                else ""
            )
            raise ValueError(f"{key!r}: {error}{hint}") from error

    fields = {
        selector(key): [parse(key, each) for each in _as_list(entry) if each is not False]
        for key, entry in data.get("fields", {}).items()
    }
    constants = [
        (parse(key, key), str(value))
        for key, values in data.get("constants", {}).items()
        for value in _as_list(values)
    ]
    return Crosswalk(name, selector(data.get("id", "")), data.get("split", ""), fields, constants)


def _as_list(entry: object) -> list[object]:
    return entry if isinstance(entry, list) else [entry]
