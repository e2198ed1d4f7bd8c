"""Writes shapes/language-value.ttl from ISO 639's codes and names. `make generate` runs it."""

import re
from itertools import groupby, product
from string import ascii_lowercase

import langcodes
from langcodes.registry_parser import parse_registry

from dctm.core.datafiles import data_path
from dctm.rdf.terms import literal
from dctm.values.languages import iso_names, later_codes

PATH = data_path("shapes/language-value.ttl")

_TURTLE = """# `make generate` writes this from vocab/languages.toml and langcodes' registry.
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix shape: <https://w3id.org/dctm/shape/> .

# A code of ISO 639, with any further subtags.
shape:language-code sh:pattern {codes} ; sh:flags "i" .

# Several names of one language, as ISO 639-2 writes them: "Dutch; Flemish".
shape:language-synonyms sh:pattern ";" ; sh:node [ sh:pattern {synonyms} ; sh:flags "i" ] .
"""


def codes() -> set[str]:
    """Return the codes of all parts of ISO 639, with those that are kept for local use."""
    entries = [each for each in parse_registry() if each.get("Type") == "language"]
    short = [e["Subtag"] for e in entries if len(e["Subtag"]) == 2 and "Deprecated" not in e]
    found = {*short, *later_codes(), *(e["Subtag"] for e in entries if len(e["Subtag"]) == 3)}
    found |= {f"q{a}{b}" for a, b in product(ascii_lowercase[:20], ascii_lowercase)}
    # The registry leaves out the three-letter codes of the languages that have one of two.
    languages = [langcodes.Language.get(code, normalize=False) for code in short]
    return found | {each.to_alpha3(variant) for each in languages for variant in "BT"}


def _letters(letters: str) -> str:
    """Return a class of letters, with each run of them as a range."""
    spaced = "".join(each if each in letters else " " for each in ascii_lowercase)
    return f"[{''.join(f'{run[0]}-{run[-1]}' if run[2:] else run for run in spaced.split())}]"


def _tree(words: list[str]) -> str:
    """Return a pattern for sorted words, which branches at each letter."""
    longer = [each for each in words if each]
    if not longer:
        return ""
    if all(len(each) == 1 for each in longer):
        pattern = _letters("".join(longer))
    else:
        groups = groupby(longer, lambda each: each[0])
        pattern = f"({'|'.join(a + _tree([each[1:] for each in group]) for a, group in groups)})"
    return pattern + ("?" if "" in words else "")


def turtle() -> str:
    """Return the file's content."""
    synonyms = [
        "|".join(re.sub(r"[().]", r"[\g<0>]", name) for name in names)
        for names in iso_names().values()
        if names[1:]
    ]
    return _TURTLE.format(
        codes=literal(f"^{_tree(sorted(codes()))}(-[a-z0-9]{{1,8}})*$"),
        synonyms=literal(f"^({'|'.join(f'( *({each}) *(;|[.]?$))+' for each in synonyms)})$"),
    )


if __name__ == "__main__":
    PATH.write_text(turtle(), encoding="utf-8")
