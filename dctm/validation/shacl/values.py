"""The constraints that look at one value and nothing else."""

import re
import warnings
from collections.abc import Callable, Iterator

import pyoxigraph as ox

from dctm.rdf import xsd
from dctm.rdf.namespaces import RDF
from dctm.rdf.terms import STRING, literal, plain, split_literal
from dctm.validation.shacl.shapegraph import BrokenShapeError, ShapeGraph, sh

Test = Callable[[str, str], object]
"""Takes a term and its text, and is true if that passes."""

_NODE_KINDS = {
    "IRI": "<",
    "BlankNode": "_",
    "Literal": '"',
    "BlankNodeOrIRI": "_<",
    "BlankNodeOrLiteral": '_"',
    "IRIOrLiteral": '<"',
}
_RANGES = {
    "minInclusive": (0, 1),
    "minExclusive": (1,),
    "maxInclusive": (0, -1),
    "maxExclusive": (-1,),
}
_FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": 0, "q": 0}
_TOKEN = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|.", re.DOTALL)


def value_tests(graph: ShapeGraph, shape: str) -> Iterator[tuple[str, Test]]:
    """Yield a shape's tests of a single value, each with the name of its parameter."""
    if datatype := graph.one(shape, sh("datatype")):
        if datatype[0] != "<":
            raise BrokenShapeError(sh("datatype"), datatype, "must be an IRI such as xsd:date")
        yield "datatype", _has_datatype(datatype[1:-1])
    if kind := graph.one(shape, sh("nodeKind")):
        if not (starts := {sh(name): marks for name, marks in _NODE_KINDS.items()}.get(kind)):
            raise BrokenShapeError(sh("nodeKind"), kind, f"is none of sh:{', '.join(_NODE_KINDS)}")
        yield "nodeKind", lambda term, text: term[0] in starts
    for name, orders in _RANGES.items():
        if bound := graph.one(shape, sh(name)):
            yield name, _in_range(bound, orders)
    if (least := graph.number(shape, sh("minLength"))) is not None:
        yield "minLength", lambda term, text: term[0] != "_" and len(text) >= least
    if (most := graph.number(shape, sh("maxLength"))) is not None:
        yield "maxLength", lambda term, text: term[0] != "_" and len(text) <= most
    for pattern in graph.all(shape, sh("pattern")):
        yield "pattern", _matches(pattern, graph.text(shape, sh("flags")))
    if languages := graph.one(shape, sh("languageIn")):
        yield "languageIn", _in_languages(graph.items(sh("languageIn"), languages))
    if choices := graph.one(shape, sh("in")):
        allowed = frozenset(graph.items(sh("in"), choices))
        yield "in", lambda term, text: term in allowed


def _has_datatype(datatype: str) -> Test:
    if datatype == STRING:
        return lambda term, text: term[-1] == '"'
    if datatype == RDF + "langString":
        return lambda term, text: term[0] == '"' and term[-1] not in '">'
    ending = f'"^^<{datatype}>'
    return lambda term, text: term.endswith(ending) and xsd.is_well_formed(text, datatype)


def _in_range(bound: str, orders: tuple[int, ...]) -> Test:
    return lambda term, text: xsd.compare(term, bound) in orders


def _in_languages(ranges: list[str]) -> Test:
    starts = tuple("" if each == '"*"' else f"{plain(each).lower()}-" for each in ranges)

    def test(term: str, text: str) -> bool:
        language = split_literal(term)[1] if term[0] == '"' else ""
        return bool(language) and f"{language.lower()}-".startswith(starts)

    return test


def _matches(pattern: str, flags: str) -> Test:
    if pattern[0] != '"' or not set(flags) <= set(_FLAGS):
        raise BrokenShapeError(sh("pattern"), pattern, "must be a string, with flags from imsxq")
    try:
        search = _as_python(plain(pattern), flags).search
    except (re.error, FutureWarning) as error:  # such as \p{Lu}, which Oxigraph has
        store = ox.Store()

        def ask(text: str, test: str = "") -> bool:
            call = f"REGEX({literal(text)}, {literal(plain(pattern))}, {literal(flags)})"
            return bool(store.query(f"ASK {{ FILTER ({call} {test}) }}"))

        if not ask("", "IN (true, false)"):
            raise BrokenShapeError(sh("pattern"), pattern, f"is not valid: {error}") from error
        return lambda term, text: term[0] != "_" and ask(text)
    return lambda term, text: term[0] != "_" and search(text)


def _as_python(pattern: str, flags: str) -> re.Pattern[str]:
    """Compile a pattern of XPath's, where `$` is only the very end and `\\s` only ASCII's four."""
    changes = {r"\s": r"[ \t\n\r]", r"\S": r"[^ \t\n\r]", "$": "$" if "m" in flags else r"\Z"}
    if "x" in flags:
        changes |= dict.fromkeys(" \t\n\r", "")
    source = "".join(changes.get(token, token) for token in _TOKEN.findall(pattern))
    with warnings.catch_warnings(action="error"):
        return re.compile(
            re.escape(pattern) if "q" in flags else source, sum(_FLAGS[f] for f in set(flags))
        )
