"""How a collection is to be projected."""

from dataclasses import dataclass

from dctm.core.syntaxes import DEFAULT_TYPES, MAPPINGS, check_choice
from dctm.rdf import iris


@dataclass(frozen=True)
class MapOptions:
    """The options of the projection to a topic map, and back."""

    about: str | None = None
    """The resource that reifies the map."""
    locators: str | None = None
    """The prefix of the IRIs that are subject locators."""
    mapping: str | None = None
    """The mapping: Pepper's by default. With Maicher's, the way back follows his rules alone."""

    def __post_init__(self) -> None:
        check_choice("mapping", self.mapping, MAPPINGS)
        iris.check_option("about", self.about)
        iris.check_option("locators", self.locators)


@dataclass(frozen=True)
class CrmOptions:
    """The options of the projection to CIDOC CRM."""

    base: str | None = None
    """The prefix of the IRIs that are minted for nodes."""
    default_type: str | None = None
    """The DCMI type of an untyped record, or `unknown`. By default it is an information object."""

    def __post_init__(self) -> None:
        iris.check_option("base", self.base)
        check_choice("default type", self.default_type, DEFAULT_TYPES)
