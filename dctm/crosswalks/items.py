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
        """`a | b` gives both, `a=x,y` only those values, and `a~x` those that match a pattern."""
        found: list[Item] = []
        for path, test in _alternatives(selector):
            items = self.at(path)
            if test:
                items = [each for each in items if test.search(each.text())]
                for each in items:  # a value that decides something has had its effect
                    each.mark_used()
            found += items
        return found

    def at(self, path: str) -> Sequence["Item"]:
        return [self] if path == "." else []

    def ancestors(self) -> Iterator["Item"]:
        """The items that it lies in, the nearest first."""
        return iter(())

    def text(self) -> str:
        raise NotImplementedError

    def mark_used(self) -> None:
        """It has been mapped, or was left out on purpose."""

    def language(self) -> str:
        return ""

    def line(self) -> int | None:
        return None

    def unused(self) -> Iterator[str]:
        """The name of each value in it that has not been used."""
        return iter(())


class TextItem(Item):
    __slots__ = ("_text",)

    def __init__(self, text: str) -> None:
        self._text = text

    def text(self) -> str:
        return self._text


@lru_cache(maxsize=2048)
def _alternatives(selector: str) -> list[tuple[str, re.Pattern[str] | None]]:
    found = []
    for each in selector.split(" | "):
        path, sign, wanted = [*re.split("([=~])", each, maxsplit=1), "", ""][:3]
        if sign == "=":
            wanted = f"^(?:{'|'.join(re.escape(one.strip()) for one in wanted.split(','))})$"
        try:
            found.append((path.strip(), re.compile(wanted, re.IGNORECASE) if sign else None))
        except re.error as error:
            raise SelectorError(f"{selector!r} has a broken pattern: {error}") from error
    return found


class Template:
    """Text with `{selectors}` in it. A part in `[brackets]` is dropped if it lacks a value."""

    def __init__(self, text: str) -> None:
        if not re.fullmatch(r"(?:\[(?:\{[^{}]+\}|[^\[\]{}])*\]|\{[^{}]+\}|[^\[\]{}])*", text):
            raise ValueError(f"the brackets of {text!r} do not match")
        groups = re.findall(r"\[((?:\{[^{}]+\}|[^\]])*)\]|((?:\{[^{}]+\}|[^\[])+)", text)
        self._groups = [(bool(a), re.split(r"\{([^{}]+)\}", a or b)) for a, b in groups]

    def fill(self, item: Item, used: list[Item], join: str = " ") -> str:
        """Empty, if a value that it needs is missing. `used` gains what went into it."""
        texts, taken = [], []
        for is_optional, parts in self._groups:
            filled, own = parts[:], list[Item]()
            for index in range(1, len(parts), 2):
                own += (found := item.select(parts[index]))
                filled[index] = join.join(filter(None, [each.text() for each in found]))
            if all(filled[1::2]):
                texts += filled
                taken += own
            elif not is_optional:
                return ""
        used += taken
        return "".join(texts).strip()


def fill_first(templates: Sequence[Template], item: Item, used: list[Item], join: str = " ") -> str:
    return next(filter(None, (each.fill(item, used, join) for each in templates)), "")
