"""The parts of a source's record, as a crosswalk selects them, and the templates that join them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache


class SelectorError(ValueError):
    """A crosswalk's selector means nothing in its format."""


class Item:
    """A MARC record, field or subfield; an XML element; a row or a cell."""

    __slots__ = ()

    def select(self, selector: str) -> Sequence["Item"]:
        """Return the items that a selector finds from this one.

        `a | b` gives both, `a=x,y` only those values, and `a~x` those that match a pattern.
        """
        selected: list[Item] = []
        for path, test in _alternatives(selector):
            items = self.at(path)
            if test:
                items = [each for each in items if test.search(each.text())]
                for each in items:  # a value that decides something has had its effect
                    each.mark_used()
            selected += items
        return selected

    def at(self, path: str) -> Sequence["Item"]:
        """Return the items at a path, which each format reads in its own way."""
        return [self] if path == "." else []

    def ancestors(self) -> Iterator["Item"]:
        """Yield the items that this one lies in, the nearest first."""
        return iter(())

    def text(self) -> str:
        raise NotImplementedError

    def mark_used(self) -> None:
        """Note that the item has been mapped, or was left out on purpose."""

    def language(self) -> str:
        return ""

    def line(self) -> int | None:
        return None

    def unused(self) -> Iterator[str]:
        """Yield the name of each value in the item that has not been used."""
        return iter(())


class TextItem(Item):
    """An item that is only text, such as an indicator or what an XPath function gives."""

    __slots__ = ("_text",)

    def __init__(self, text: str) -> None:
        self._text = text

    def text(self) -> str:
        return self._text


@lru_cache(maxsize=2048)
def _alternatives(selector: str) -> list[tuple[str, re.Pattern[str] | None]]:
    """Return each path of a selector, with the pattern that its values must match, if any."""
    alternatives = []
    for each in selector.split(" | "):
        path, sign, wanted = [*re.split("([=~])", each, maxsplit=1), "", ""][:3]
        if sign == "=":
            wanted = f"^(?:{'|'.join(re.escape(one.strip()) for one in wanted.split(','))})$"
        try:
            alternatives.append((path.strip(), re.compile(wanted, re.IGNORECASE) if sign else None))
        except re.error as error:
            raise SelectorError(f"{selector!r} has a broken pattern: {error}") from error
    return alternatives


class Template:
    """Text with `{selectors}` in it. A part in `[brackets]` is dropped if it lacks a value."""

    def __init__(self, text: str) -> None:
        if not re.fullmatch(r"(?:\[(?:\{[^{}]+\}|[^\[\]{}])*\]|\{[^{}]+\}|[^\[\]{}])*", text):
            raise ValueError(f"the brackets of {text!r} do not match")
        groups = re.findall(r"\[((?:\{[^{}]+\}|[^\]])*)\]|((?:\{[^{}]+\}|[^\[])+)", text)
        # In each group's parts, plain text and selectors take turns.
        self._groups = [
            (bool(optional), re.split(r"\{([^{}]+)\}", optional or required))
            for optional, required in groups
        ]

    def fill(self, item: Item, used: list[Item], join: str = " ") -> str:
        """Return the text with an item's values in it, or "" if one that it needs is missing.

        `used` gains the items that went into it. `join` parts several values of one selector.
        """
        texts, items = [], []
        for is_optional, parts in self._groups:
            filled, group_items = parts[:], list[Item]()
            for index in range(1, len(parts), 2):
                selected = item.select(parts[index])
                group_items += selected
                filled[index] = join.join(filter(None, [each.text() for each in selected]))
            if all(filled[1::2]):
                texts += filled
                items += group_items
            elif not is_optional:
                return ""
        used += items
        return "".join(texts).strip()


def fill_first(templates: Sequence[Template], item: Item, used: list[Item], join: str = " ") -> str:
    """Return the text of the first template that the item can fill, or ""."""
    return next(filter(None, (each.fill(item, used, join) for each in templates)), "")
