"""Dublin Core elements in XML, as statements."""

from collections.abc import Callable
from functools import lru_cache

from dctm import iris, vocabulary
from dctm.namespaces import RDF, XSD
from dctm.readers.document import Document
from dctm.readers.repairs import mend_iri, mend_language, mend_property, todays_property
from dctm.readers.xmlstream import XML_LANG, Element, local_name
from dctm.records import Statement
from dctm.terms import MEMBER_OF, VALUE, literal, plain

_RESOURCE = f"{{{RDF}}}resource"


def _term(namespace: str, name: str) -> str:
    return f"<{iris.repair(namespace + ('' if namespace[-1] in '/#:' else '#') + name)}>"


@lru_cache(maxsize=4096)
def _property(tag: str) -> str | None:
    """The property that a tag stands for, as written. A tag needs a namespace to stand for one."""
    namespace, _, name = tag[1:].rpartition("}")
    return _term(namespace, name) if iris.SCHEME.match(namespace) else None


@lru_cache(maxsize=4096)
def _is_dublin_core(tag: str) -> bool:
    term = _property(tag)
    return term is not None and vocabulary.is_dublin_core(todays_property(term))


def has_dublin_core(element: Element) -> bool:
    return any(_is_dublin_core(str(inner.tag)) for inner in element.iter())


class RecordBuilder:
    """Collects the statements of one record."""

    def __init__(
        self, document: Document, subject: str, line_of: Callable[[Element], int | None]
    ) -> None:
        self._document = document
        self._subject = subject
        self._line_of = line_of
        self.statements: list[Statement] = []
        self.lines: list[int | None] = []

    def add_children(self, parent: Element, language: str) -> None:
        self._add_children(parent, self._subject, language)

    def _add_children(self, parent: Element, subject: str, inherited: str) -> None:
        for element in parent:
            tag, line = str(element.tag), self._line_of(element)
            written = _property(tag)
            attributes = element.items()
            language = element.get(XML_LANG, inherited) if attributes else inherited
            if len(element) and not _is_dublin_core(tag):
                if not written or has_dublin_core(element):  # only a wrapper
                    self._add_children(element, subject, language)
                else:
                    node = self._document.blank_node()
                    self._add(subject, written, node, line)
                    self._add_children(element, node, language)
                continue
            text = (_flatten(element) if len(element) else element.text or "").strip()
            if not written:
                if text:
                    message = f"<{local_name(element)}> has no namespace, so its value is left out"
                    self._skip(message, text, line)
                continue
            predicate = mend_property(self._document, written, line)
            scheme = self._read_attributes(element, subject, predicate) if attributes else None
            if not text:
                continue
            if language:
                language = mend_language(self._document, language, line)
            if not scheme:
                self._add(subject, predicate, literal(text, language), line)
            elif _is_datatype(scheme, predicate):
                if element.get(XML_LANG):
                    message = "a value with a datatype cannot have a language, so it has none"
                    self._document.tally("repaired-language", message, line)
                self._add(subject, predicate, literal(text, datatype=scheme[1:-1]), line)
            else:
                node = self._document.blank_node()
                self._add(subject, predicate, node, line)
                self._add(node, MEMBER_OF, scheme, line)
                self._add(node, VALUE, literal(text, language), line)
        for stray in (parent.text, *(element.tail for element in parent)):
            if stray and not stray.isspace():
                message = "text outside any element is left out"
                self._skip(message, stray.strip(), self._line_of(parent))

    def _add(self, subject: str, predicate: str, value: str, line: int | None) -> None:
        self.statements.append((subject, predicate, value, ""))
        self.lines.append(line)

    def _skip(self, message: str, text: str, line: int | None) -> None:
        self._document.report(
            "skipped-value", message, line, record=plain(self._subject), value=text
        )

    def _read_attributes(self, element: Element, subject: str, predicate: str) -> str | None:
        """Adds a value that is given by reference, and returns the encoding scheme."""
        scheme, line = None, self._line_of(element)
        for name, value in element.items():
            if name == _RESOURCE:
                self._add(subject, predicate, mend_iri(self._document, value, line), line)
            elif (
                name.endswith("}type")
                and "XMLSchema" in name
                and (found := _scheme(element, value))
            ):
                scheme = found
            elif name != XML_LANG and value.strip():
                name = name.rpartition("}")[2]
                message = f"the attribute {name} of <{local_name(element)}> is not read"
                self._document.tally("skipped-markup", message, line)
        return scheme


def _flatten(element: Element) -> str:
    return "".join(element.itertext())


def _scheme(element: Element, name: str) -> str | None:
    prefix, _, local = name.strip().rpartition(":")
    namespace = element.nsmap.get(prefix or None, "")
    known = (*vocabulary.vocabulary_schemes(), *vocabulary.syntax_schemes())
    dcmi = next((term for term in known if term.lower().endswith(f"/{local.lower()}>")), None)
    # Exports often leave the prefix undeclared, since a parser does not look inside a value.
    if dcmi and (not prefix or not namespace or "purl.org/dc/" in namespace.lower()):
        return dcmi
    return _term(namespace, local) if prefix and iris.SCHEME.match(namespace) else None


def _is_datatype(scheme: str, predicate: str) -> bool:
    """A scheme that DCMI does not define is a syntax for a name, a date or an identifier."""
    if scheme in vocabulary.vocabulary_schemes():
        return False
    return (
        scheme in vocabulary.syntax_schemes()
        or scheme.startswith(XSD, 1)
        or predicate in vocabulary.agent_properties()
        or any(predicate in vocabulary.family(name) for name in ("title", "date", "identifier"))
    )
