"""From the quads of Oxigraph's parsers to fragments."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter

import pyoxigraph as ox

from dctm import iris
from dctm.errors import ReadError
from dctm.readers.document import Document
from dctm.readers.repairs import mend_iri, mend_language, mend_property, todays_property
from dctm.records import Fragment, Statement
from dctm.terms import in_language_case, literal, plain

_CHUNK = 500

# A statement that needs no repair, as Oxigraph writes it. Most do not, and this is far faster
# than looking at each term. The pattern for IRIs is narrower than their grammar.
_CHARACTERS = r"(?:[A-Za-z0-9._~:/?=&+,;@!$'()*-]++|%[0-9A-Fa-f]{2})*+"
_AUTHORITY = r"(?://[A-Za-z0-9.-]*+(?::[0-9]*+)?(?=[/?#>])|(?!//))"
_IRI = rf"<[a-z][a-z0-9+.-]*+:{_AUTHORITY}{_CHARACTERS}(?:#{_CHARACTERS})?>"
_NODE = rf"{_IRI}|_:\w++"
_LITERAL = rf'"(?:[^"\\\n]++|\\.)*+"(?:@[a-z]{{2,3}}(?:-[A-Z]{{2}})?|\^\^{_IRI})?'
_CLEAN = re.compile(rf"^({_NODE}) ({_IRI}) ({_LITERAL}|{_NODE})(?: ({_NODE}))? \.$", re.MULTILINE)


class QuadReader:
    """Parsers run leniently, so that a bad IRI or language tag is mended here and not dropped."""

    def __init__(self, document: Document) -> None:
        self._document = document
        # Oxigraph gives anonymous nodes random labels; ours follow the order of the file.
        self._blank_nodes: dict[str, str] = {}

    def fragments(
        self, quads: Iterable[ox.Quad], line: int | None = None
    ) -> Iterator[tuple[Fragment, None]]:
        """Each run of quads with one subject. An error in `quads` first lets the last run out."""
        rest = iter(quads)
        while True:
            chunk: list[ox.Quad] = []
            try:
                chunk.extend(islice(rest, _CHUNK))
            finally:
                statements = self._clean(chunk) or self._mended(chunk, line)
                for subject, run in groupby(statements, itemgetter(0)):
                    yield Fragment(subject, list(run), self._document.name, line), None
            if len(chunk) < _CHUNK:
                return

    def _clean(self, quads: list[ox.Quad]) -> list[Statement] | None:
        text = (ox.serialize(quads, format=ox.RdfFormat.N_QUADS) or b"").decode()
        statements: list[Statement] = _CLEAN.findall(in_language_case(text))
        if not len(statements) == len(quads) == text.count("\n"):
            return None
        if any(todays_property(term) != term for term in {s[1] for s in statements}):
            return None
        if "_:" not in text:
            return statements
        label = self._label
        return [(label(s), p, label(o), g and label(g)) for s, p, o, g in statements]

    def _label(self, term: str) -> str:
        if term[0] != "_":
            return term
        if (label := self._blank_nodes.get(term)) is None:
            label = self._blank_nodes[term] = self._document.blank_node()
        return label

    def _mended(self, quads: list[ox.Quad], line: int | None) -> list[Statement]:
        document, statements = self._document, []
        for quad in quads:
            subject, value = self._term(quad.subject, line), self._term(quad.object, line)
            if not (subject and value):
                cause = "a statement with an RDF 1.2 triple term is left out; use RDF 1.1"
                document.refuse(ReadError(cause, line))
            elif iris.SCHEME.match(key := quad.predicate.value):
                predicate = mend_property(document, mend_iri(document, key, line), line)
                statements.append((subject, predicate, value, self._term(quad.graph_name, line)))
            else:
                message = f"the property {key!r} is not an IRI, so its value is left out"
                about = {"record": plain(subject), "value": plain(value)}
                document.report("skipped-value", message, line, **about)
        return statements

    def _term(self, term: object, line: int | None) -> str:
        """Empty for the default graph, and for a triple term."""
        if isinstance(term, ox.Literal):
            if (language := term.language) is not None:
                if term.direction:
                    message = "the base direction of a language tag is not kept"
                    self._document.tally("repaired-language", message, line)
                return literal(term.value, mend_language(self._document, language, line))
            if (text := str(term))[-1] == '"':
                return text
            datatype = mend_iri(self._document, term.datatype.value, line)
            return literal(term.value, datatype=datatype[1:-1])
        if isinstance(term, ox.NamedNode):
            return mend_iri(self._document, term.value, line)
        return self._label(f"_:{term.value}") if isinstance(term, ox.BlankNode) else ""
