"""How a collection is to be projected."""

from dataclasses import dataclass

from dctm import iris
from dctm.errors import DctmError
from dctm.syntaxes import MAPPINGS


@dataclass(frozen=True)
class MapOptions:
    about: str | None = None
    """The resource that reifies the map."""
    locators: str | None = None
    """IRIs under this prefix are subject locators."""
    mapping: str | None = None
    """Pepper's by default. Maicher's also makes the way back follow his rules alone."""

    def __post_init__(self) -> None:
        if self.mapping not in (None, *MAPPINGS):
            raise DctmError(f"unknown mapping {self.mapping!r}; choose from {', '.join(MAPPINGS)}")
        iris.check_option("about", self.about)
        iris.check_option("locators", self.locators)
