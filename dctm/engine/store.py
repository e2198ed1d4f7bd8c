"""An in-memory Oxigraph store that gives back the very terms that it was given."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

import pyoxigraph as ox

from dctm.core.datafiles import data_path
from dctm.rdf.namespaces import DCTM, XSD
from dctm.rdf.records import Statement, split_lines
from dctm.rdf.terms import in_language_case

VOCAB_GRAPH = ox.NamedNode(DCTM + "vocab")

# The store rewrites numbers, dates and the like ("01" to "1") unless their datatype is unknown.
_MASK = "urn:x-dctm-masked:"
_REWRITTEN = re.compile(rf'"\^\^<(?={re.escape(XSD)}(?!anyURI>)[^ "\n]*> \.$)', re.MULTILINE)
_MASKED = re.compile(rf'"\^\^<{_MASK}(?=[^ "\n]*> \.$)', re.MULTILINE)
_CONSTRUCT = re.compile("^CONSTRUCT", re.MULTILINE)
_PROPERTIES_IN_USE = re.compile(r"\{ SELECT DISTINCT (\?\w+) WHERE \{ \[\] \1 \[\] \} \}")
_DATATYPE = re.compile(r"\bDATATYPE\((\?\w+)\)")
_TRUE_DATATYPE = (
    rf'IF(STRSTARTS(STR(DATATYPE(\1)), "{_MASK}"), '
    rf'IRI(STRAFTER(STR(DATATYPE(\1)), "{_MASK}")), DATATYPE(\1))'
)


@cache
def queries(folder: str) -> tuple[str, ...]:
    """Return the queries in a folder under `queries/`, in the order of their files' names."""
    paths = sorted(data_path(f"queries/{folder}").glob("*.rq"))
    return tuple(path.read_text(encoding="utf-8") for path in paths)


@lru_cache(maxsize=256)
def _with_true_datatypes(query: str) -> str:
    return _DATATYPE.sub(_TRUE_DATATYPE, query)


class Store:
    """A store for one batch: its data in the default graph, and the rules' tables in dctm:vocab."""

    def __init__(self, statements: Iterable[Statement], vocab: Iterable[Statement] = ()) -> None:
        self._store = ox.Store()
        self._store.load(_lines(vocab), ox.RdfFormat.N_TRIPLES, to_graph=VOCAB_GRAPH, lenient=True)
        self._masked = 0
        linked: list[Statement] = []
        ground: list[Statement] = []
        for statement in statements:
            subject, _, value, _ = statement
            (linked if subject[0] == "_" or value[0] == "_" else ground).append(statement)
        self._properties = " ".join({p for each in (ground, linked) for _, p, _, _ in each})
        self._store.load(self._mask(ground), ox.RdfFormat.N_TRIPLES, lenient=True)
        # `load` is faster, but would rename the blank nodes that batches share.
        self._store.extend(ox.parse(self._mask(linked), ox.RdfFormat.N_TRIPLES, lenient=True))

    def _mask(self, statements: list[Statement]) -> str:
        """Return N-Triples with XSD's datatypes disguised, so that the store rewrites no value."""
        text, count = _REWRITTEN.subn(f'"^^<{_MASK}', _lines(statements))
        self._masked += count
        return text

    def _query(self, query: str) -> ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples:
        return self._store.query(self._adapted(query))

    def _adapted(self, query: str) -> str:
        if self._masked:
            query = _with_true_datatypes(query)
        if self._properties:  # which spares the store a pass over all its triples
            query = _PROPERTIES_IN_USE.sub(self._properties_in_use, query)
        return query

    def _properties_in_use(self, match: re.Match[str]) -> str:
        return f"{{ VALUES {match[1]} {{ {self._properties} }} }}"

    def derive(self, query: str) -> None:
        """Add the result of a CONSTRUCT query to the data, for later queries to use."""
        self._store.update(self._adapted(_CONSTRUCT.sub("INSERT", query, 1)))
        self._properties = ""

    def construct(self, query: str) -> list[Statement]:
        """Return the result of a CONSTRUCT query, in no fixed order."""
        return split_lines(self.construct_text(query))

    def construct_text(self, query: str) -> str:
        """Return the result of a CONSTRUCT query as N-Triples, in no fixed order."""
        triples = self._query(query)
        assert isinstance(triples, ox.QueryTriples)
        text = (triples.serialize(format=ox.RdfFormat.N_TRIPLES) or b"").decode()
        return in_language_case(_MASKED.sub('"^^<', text) if self._masked else text)

    def select(self, query: str) -> Iterator[list[str]]:
        """Yield the rows of a SELECT query, as terms. An unbound variable is the empty string."""
        solutions = self._query(query)
        assert isinstance(solutions, ox.QuerySolutions)
        for solution in solutions:
            yield ["" if term is None else str(term) for term in solution]


def _lines(statements: Iterable[Statement]) -> str:
    return "".join([f"{s} {p} {o} .\n" for s, p, o, _ in statements])
