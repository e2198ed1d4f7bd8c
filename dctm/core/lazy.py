"""Tables of functions whose modules load on first use, so that a run pays only for its formats."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TypeVar, cast

Function = TypeVar("Function")


class Functions(Mapping[str, Function]):
    """A table of functions, each named as `module.function` below a package and loaded on use."""

    def __init__(self, package: str, names: Mapping[str, str]) -> None:
        self._package = package
        self._names = names

    def __getitem__(self, key: str) -> Function:
        module, _, function = self._names[key].rpartition(".")
        return cast(Function, getattr(import_module(f"{self._package}.{module}"), function))

    def __contains__(self, key: object) -> bool:
        return key in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
