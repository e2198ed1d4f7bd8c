"""Reads LTM 1.3."""

import re

from dctm.rdf import iris
from dctm.rdf.terms import ANY_URI, STRING
from dctm.sources.document import Document
from dctm.topicmaps.model import (
    CORE,
    TOPIC_NAME,
    Association,
    Identity,
    InvalidMapError,
    Name,
    Occurrence,
    Reifiable,
    Role,
    Scope,
    Topic,
    TopicMap,
)
from dctm.topicmaps.readers.loading import MapLoader
from dctm.topicmaps.readers.tokens import END, Tokens
from dctm.topicmaps.writers.ltm import REIFIED

_NAME = r"[^\W\d][\w.-]*+"
_TOKENS = re.compile(
    rf"""(?P<skip>\s+|/\*.*?\*/)
    | (?P<name>{_NAME}(?::{_NAME})?)
    | "(?P<string>(?:[^"]++|"")*+)"
    | \[\[(?P<data>.*?)\]\]
    | \#(?P<directive>[A-Z]+)
    | (?P<mark>\[(?!\[)|/(?!\*)|[\]{{}}():;,=%@~])""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\u([0-9A-Fa-f]{4,6})")

_UntypedRoles = list[tuple[Association, Role | None, int]]
"""Roles written without a type: the association, the `Role` if it is reified, and its position."""


def read(document: Document, topic_map: TopicMap, loader: MapLoader) -> None:
    untyped: _UntypedRoles = []
    _Parser(document, topic_map, loader, untyped, ()).parse()
    # A role without a type takes the type of its player, which may be declared later.
    types = topic_map.first_types() if untyped else {}
    for association, role, index in untyped:
        _, player = association.roles[index]
        typing = types.get(player.current()) or topic_map.topic(CORE + "role")
        association.roles[index] = typing, player
        if role:
            role.type = typing
    topic_map.reify_by_indicators(keep=True)


class _Parser:
    """Parses one LTM file into a map. `includers` are the files that include it."""

    def __init__(
        self,
        document: Document,
        topic_map: TopicMap,
        loader: MapLoader,
        untyped: _UntypedRoles,
        includers: tuple[str, ...],
    ) -> None:
        self._document = document
        self._map = topic_map
        self._loader = loader
        self._untyped = untyped
        self._includers = includers
        self._tokens = Tokens(document.whole_text("latin-1"), _TOKENS)
        self._base: str | None = None
        self._prefixes: dict[str, tuple[Identity, str]] = {}
        self._topics_by_name: dict[str, Topic] = {}

    def parse(self) -> None:
        tokens = self._tokens
        if tokens.accept("@"):
            self._document.check_declared_encoding(self._string())
        if tokens.at_directive("VERSION"):
            tokens.take()
            if (version := self._string()) not in ("1.0", "1.1", "1.2", "1.3"):
                raise tokens.error(f"LTM {version} is not known")
        while tokens.next.kind != END:
            if tokens.next.kind == "directive":
                self._directive()
            elif tokens.next.kind == "[":
                self._topic()
            elif tokens.accept("{"):
                self._occurrence()
            elif tokens.next.kind == "name":
                self._association()
            else:
                raise tokens.unexpected("a topic, an occurrence or an association")

    def _directive(self) -> None:
        tokens = self._tokens
        _, name, line, _ = tokens.take()
        if name == "PREFIX":
            if (prefix := self._id()) in self._prefixes:
                raise InvalidMapError(f"the prefix {prefix} is declared twice", line)
            if not (is_locator := tokens.accept("%")):
                tokens.expect("@", "'@' or '%'")
            kind = Identity.SUBJECT_LOCATOR if is_locator else Identity.SUBJECT_IDENTIFIER
            self._prefixes[prefix] = kind, self._string()
        elif name == "BASEURI":
            if self._base:
                raise InvalidMapError("there is a second #BASEURI", line)
            self._base = self._locator(self._string())
        elif name == "TOPICMAP":
            # An included file's map is not this one.
            topic_map = TopicMap() if self._includers else self._map
            topic_map.line = line
            if tokens.next.kind == "~":
                self._reify(topic_map)
            else:
                topic_map.item_identifiers += (self._locator(f"#{self._id()}"),)
        elif name == "MERGEMAP":
            reference = self._string()
            syntax = self._string().lower() if tokens.next.kind == "string" else "ltm"
            if syntax not in ("ltm", "xtm"):
                raise InvalidMapError(f"#MERGEMAP cannot read the syntax {syntax}", line)
            if tokens.next.kind == "name" and tokens.after_next.kind != "(":
                raise tokens.unexpected("the syntax in quotation marks")
            self._map.absorb(self._loader.merged(self._document, reference, syntax, line))
        elif name == "INCLUDE":
            includers = (*self._includers, self._document.url)
            if other := self._loader.open(self._document, self._string(), line, includers[0]):
                with self._loader.inside(other, line):
                    _Parser(other, self._map, self._loader, self._untyped, includers).parse()
        else:
            cause = "must come first" if name == "VERSION" else "is no directive of LTM"
            raise InvalidMapError(f"#{name} {cause}", line)

    def _unescape(self, text: str) -> str:
        try:
            text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
            return text.encode("utf-16", "surrogatepass").decode("utf-16")
        except ValueError:
            raise self._tokens.error("a \\u escape names no character") from None

    def _string(self) -> str:
        text = self._tokens.expect("string", "a string").replace('""', '"')
        return self._unescape(text) if "\\u" in text else text

    def _id(self) -> str:
        if ":" in self._tokens.next.text:
            raise self._tokens.unexpected("a name without a prefix")
        return self._tokens.expect("name", "a name")

    def _locator(self, text: str) -> str:
        """Resolve an address. #BASEURI does not apply to a bare fragment."""
        return iris.locator(text, (text[:1] != "#" and self._base) or self._document.url)

    def _reference(self) -> Topic:
        line = self._tokens.next.line
        if (name := self._tokens.expect("name", "the name of a topic")) not in self._topics_by_name:
            prefix, colon, local = name.partition(":")
            if not colon:
                urls = (self._document.url, *self._includers)
                locators = [iris.locator(f"#{name}", url) for url in urls]
                identities = [(Identity.ITEM_IDENTIFIER, iri) for iri in locators]
            elif prefix in self._prefixes:
                kind, namespace = self._prefixes[prefix]
                identities = [(kind, self._locator(namespace + local))]
            else:
                raise InvalidMapError(f"the prefix {prefix} is not declared", line)
            self._topics_by_name[name] = self._map.topic_with(identities)
        return self._topics_by_name[name]

    def _references(self, before_association: bool = False) -> Scope:
        tokens, topics = self._tokens, [self._reference()]
        while tokens.next.kind == "name":
            if before_association and tokens.after_next.kind == "(":
                break  # this name is the type of the association that follows
            topics.append(self._reference())
        return tuple(topics)

    def _scope(self, before_association: bool = False) -> Scope:
        return self._references(before_association) if self._tokens.accept("/") else ()

    def _reify(self, construct: Reifiable) -> None:
        if self._tokens.accept("~"):
            # LTM is older than reifiers. It says that this is an id and a subject indicator.
            iri = iris.locator(REIFIED + self._tokens.next.text, self._base or self._document.url)
            construct.item_identifiers += (iri,)
            reifier = self._map.identify(self._reference(), Identity.SUBJECT_IDENTIFIER, iri)
            self._map.reify(construct, reifier)

    def _add(self, statement: Reifiable, line: int) -> None:
        statement.line = line
        self._reify(statement)
        self._map.statements.append(statement)

    def _topic(self) -> Topic:
        tokens = self._tokens
        tokens.expect("[")
        topic = self._reference()
        if tokens.accept(":"):
            for typing in self._references():
                self._map.add_type(topic, typing)
        while tokens.accept("="):
            self._name(topic)
        if tokens.accept("%"):
            self._map.identify(topic, Identity.SUBJECT_LOCATOR, self._locator(self._string()))
        while tokens.accept("@"):
            self._map.identify(topic, Identity.SUBJECT_IDENTIFIER, self._locator(self._string()))
        tokens.expect("]")
        return topic

    def _name(self, topic: Topic) -> None:
        tokens, line = self._tokens, self._tokens.next.line
        value, forms = self._string(), []
        for theme in ("sort", "display"):
            if tokens.accept(";") and tokens.next.kind == "string":
                forms.append((self._string(), self._map.topic(CORE + theme)))
        name = Name(topic, self._map.topic(TOPIC_NAME), value, self._scope())
        self._add(name, line)
        for text, form in forms:
            self._map.add_variant(name, text, STRING, (form,), line)
        while tokens.accept("("):
            text, line = self._string(), tokens.next.line
            tokens.expect("/", "the variant's scope")
            self._reify(self._map.add_variant(name, text, STRING, self._references(), line))
            tokens.expect(")")

    def _occurrence(self) -> None:
        tokens, line = self._tokens, self._tokens.next.line
        topic = self._reference()
        tokens.expect(",")
        typing = self._reference()
        tokens.expect(",")
        if tokens.next.kind == "data":
            value, datatype = self._unescape(tokens.take().text), STRING
        else:
            value, datatype = self._locator(self._string()), ANY_URI
        tokens.expect("}")
        scope = self._scope(before_association=True)
        self._add(Occurrence(topic, typing, value, datatype, scope), line)

    def _association(self) -> None:
        tokens, line = self._tokens, self._tokens.next.line
        association = Association(self._reference(), [])
        tokens.expect("(")
        while not association.roles or tokens.accept(","):
            player = self._topic() if tokens.next.kind == "[" else self._reference()
            typing = self._reference() if tokens.accept(":") else None
            role = Role(association, typing or player, player) if tokens.next.kind == "~" else None
            if role:
                self._add(role, tokens.next.line)
            if not typing:
                self._untyped.append((association, role, len(association.roles)))
            association.roles.append((typing or player, player))
        tokens.expect(")", "',' or ')'")
        association.scope = self._scope(before_association=True)
        self._add(association, line)
