"""From the quads of Oxigraph's parsers to fragments."""

from collections.abc import Iterable, Iterator

import pyoxigraph as ox

from dctm import iris
from dctm.errors import ReadError
from dctm.readers.document import Document
from dctm.readers.repairs import mend_iri, mend_language, mend_property
from dctm.records import Fragment, Statement
from dctm.terms import literal, plain

_LONGEST_RUN = 10_000


class QuadReader:
    """Parsers run leniently, so that a bad IRI or language tag is mended here and not dropped."""

    def __init__(self, document: Document) -> None:
        self._document = document
        # Oxigraph gives anonymous nodes random labels; ours follow the order of the file.
        self._blank_nodes: dict[str, str] = {}
        self.has_named_graphs = False

    def fragments(
        self, quads: Iterable[ox.Quad], line: int | None = None
    ) -> Iterator[tuple[Fragment, None]]:
        """Each run of quads with one subject. An error in `quads` first lets the last run out."""
        document = self._document
        run: list[Statement] = []
        last: object = None
        subject = ""
        try:
            for quad in quads:
                if (node := quad.subject) != last or len(run) == _LONGEST_RUN:
                    if run:
                        yield Fragment(subject, run, document.name, line), None
                    run, last, subject = [], node, self._term(node, line)
                key, value = quad.predicate.value, self._term(quad.object, line)
                if not (subject and value):
                    cause = "a statement with an RDF 1.2 triple term is left out; use RDF 1.1"
                    document.refuse(ReadError(cause, line))
                elif iris.is_iri(key) or iris.SCHEME.match(key):
                    predicate = mend_property(document, mend_iri(document, key, line), line)
                    if graph := self._term(quad.graph_name, line):
                        self.has_named_graphs = True
                    run.append((subject, predicate, value, graph))
                else:
                    message = f"the property {key!r} is not an IRI, so its value is left out"
                    document.report(
                        "skipped-value", message, line, record=plain(subject), value=plain(value)
                    )
        except (ReadError, SyntaxError, MemoryError):
            if run:
                yield Fragment(subject, run, document.name, line), None
            raise
        if run:
            yield Fragment(subject, run, document.name, line), None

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
        if isinstance(term, ox.BlankNode):
            if (label := self._blank_nodes.get(term.value)) is None:
                label = self._blank_nodes[term.value] = self._document.blank_node()
            return label
        return ""
