"""Reads CTM 1.0. Each statement is parsed into a function, which a template may run many times."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from dctm.core import limits
from dctm.rdf import iris
from dctm.rdf.terms import STRING
from dctm.sources.document import Document
from dctm.topicmaps.model import (
    TMDM,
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
from dctm.topicmaps.readers.ctm_interpreter import (
    Action,
    Expression,
    Frame,
    Interpreter,
    Template,
    TopicExpression,
    TopicStatement,
    as_iri,
    as_literal,
)
from dctm.topicmaps.readers.ctm_terms import IRI_KINDS, LITERAL_KINDS, STRING_KINDS, TermParser
from dctm.topicmaps.readers.loading import MapLoader
from dctm.topicmaps.readers.tokens import END

Item = TypeVar("Item")
_Annotate = Callable[[Frame, Reifiable], None]

_MARKS = {"=": Identity.SUBJECT_LOCATOR, "^": Identity.ITEM_IDENTIFIER}
_SYNTAXES = {f"http://psi.topicmaps.org/iso13250/{name}": name for name in ("ctm", "xtm")}


def read(document: Document, topic_map: TopicMap, loader: MapLoader) -> None:
    _Parser(document, Interpreter(topic_map, document.url), loader, ()).parse()


class _Parser(TermParser):
    """Parses one CTM file, and runs each statement outside a template as it comes."""

    def __init__(
        self,
        document: Document,
        interpreter: Interpreter,
        loader: MapLoader,
        includers: tuple[str, ...],
    ) -> None:
        text = document.whole_text()
        super().__init__(text, document.url)
        interpreter.budget += limits.TEMPLATE_RATIO * len(text)
        self._document = document
        self._interpreter = interpreter
        self._map = interpreter.map
        self._loader = loader
        self._includers = includers
        self._depth = 0
        self._topics_by_id: dict[str, Topic] = {}

    def parse(self) -> None:
        tokens, frame = self.tokens, Frame()
        if tokens.at_directive("encoding"):
            tokens.take()
            self._document.check_declared_encoding(self.string())
        if tokens.at_directive("version"):
            if tokens.after_next.text != "1.0":
                raise tokens.error(f"CTM {tokens.after_next.text} is not known")
            tokens.take(), tokens.take()
        while tokens.next.kind == "directive":
            self._directive()
        # An included file's map is not this one.
        self._annotations()(frame, TopicMap() if self._includers else self._map)
        while tokens.next.kind != END:
            if tokens.next.kind == "directive":
                self._directive()
            elif tokens.accept("def"):
                self._template()
            else:
                self._statement()(frame)

    def _directive(self) -> None:
        _, name, line, _ = self.tokens.take()
        if name == "prefix":
            prefix = self.tokens.expect("identifier", "a prefix")
            namespace = iris.resolve(self.reference(), self.url)
            if self.prefixes.setdefault(prefix, namespace) != namespace:
                raise InvalidMapError(f"the prefix {prefix} is bound to another IRI already", line)
        elif name == "include":
            includers = (*self._includers, self.url)
            if other := self._loader.open(self._document, self.reference(), line, includers[0]):
                with self._loader.inside(other, line):
                    _Parser(other, self._interpreter, self._loader, includers).parse()
        elif name == "mergemap":
            reference = self.reference()
            if (syntax := self.iri()) not in _SYNTAXES:
                raise InvalidMapError(f"%mergemap cannot read the syntax {syntax}", line)
            merged = self._loader.merged(self._document, reference, _SYNTAXES[syntax], line)
            self._map.absorb(merged)
        elif name in ("encoding", "version"):
            raise InvalidMapError(f"%{name} must come first", line)
        else:
            raise InvalidMapError(f"%{name} is no directive of CTM", line)

    def _list(self, item: Callable[[], Item]) -> list[Item]:
        items = [item()]
        while self.tokens.accept(","):
            items.append(item())
        return items

    def _in_brackets(self, item: Callable[[], Item]) -> list[Item]:
        self.tokens.expect("(")
        items = [] if self.tokens.next.kind == ")" else self._list(item)
        self.tokens.expect(")", "',' or ')'")
        return items

    def _template(self) -> None:
        tokens, line, start = self.tokens, self.tokens.next.line, self.tokens.taken
        name = tokens.expect("identifier", "the template's name")
        parameters = self._in_brackets(partial(tokens.expect, "variable", "a $parameter"))
        self.parameters, signature = set(parameters), (name, len(parameters))
        templates = self._interpreter.templates
        if signature in templates or len(self.parameters) < len(parameters):
            cause = f"the template {name}, or a parameter of it, is defined twice"
            raise InvalidMapError(cause, line)
        body = []
        while not tokens.accept("end"):
            body.append(self._statement())
        templates[signature] = Template(parameters, body, tokens.taken - start)
        self.parameters = set()

    def _statement(self) -> Action:
        tokens = self.tokens
        kind, name, line, _ = tokens.next
        topic = self._topic()
        if not tokens.accept("("):
            if kind == "[":
                raise InvalidMapError("an embedded topic cannot stand by itself", line)
            return self._block(topic, ".")
        arguments = [] if tokens.next.kind == ")" else [self._argument()]
        if arguments and tokens.next.kind == ":":
            first, as_topic = arguments[0], self._interpreter.topic
            return self._association(topic, lambda frame: as_topic(first(frame), line), line)
        if kind != "identifier":
            raise tokens.unexpected("a role: its type, ':' and its player")
        if arguments and tokens.accept(","):
            arguments += self._list(self._argument)
        tokens.expect(")", "',' or ')'")
        return lambda frame: self._interpreter.call(name, [each(frame) for each in arguments], line)

    def _argument(self) -> Expression:
        return self.literal() if self.tokens.next.kind in LITERAL_KINDS else self._topic()

    def _topic(self) -> TopicExpression:
        tokens, interpreter = self.tokens, self._interpreter
        kind, text, line, _ = tokens.next
        if kind in (*IRI_KINDS, "variable"):
            value = self.literal()
            return lambda frame: interpreter.topic(value(frame), line)
        if kind not in ("identifier", "wildcard", "[", *_MARKS):
            raise tokens.unexpected("a topic")
        tokens.take()
        if kind == "identifier":
            return lambda frame: self._topics_by_id.get(text) or self._by_identifier(text)
        if kind == "wildcard":
            return lambda frame: interpreter.wildcard(frame, text)
        if kind in _MARKS:
            iri = self.literal()
            return lambda frame: self._map.topic(as_iri(iri(frame), line), _MARKS[kind])
        self._depth += 1
        if self._depth > limits.DEPTH:
            raise tokens.error(str(limits.too_deep(line)))
        embedded = self._block(interpreter.wildcard, "]")
        self._depth -= 1
        return embedded

    def _by_identifier(self, name: str) -> Topic:
        urls = (self.url, *self._includers)
        identities = [(Identity.ITEM_IDENTIFIER, iris.locator(f"#{name}", url)) for url in urls]
        self._topics_by_id[name] = self._map.topic_with(identities)
        return self._topics_by_id[name]

    def _block(self, subject: TopicExpression, closer: str) -> TopicExpression:
        """Parse the statements about a topic, up to the mark that closes them."""
        tokens, statements = self.tokens, []
        while not tokens.accept(closer):
            statements.append(self._topic_statement())
            if not tokens.accept(";") and tokens.next.kind != closer:
                raise tokens.unexpected(f"';' or {closer!r}")

        def run(frame: Frame) -> Topic:
            topic = subject(frame)
            for statement in statements:
                statement(frame, topic)
            return topic

        return run

    def _topic_statement(self) -> TopicStatement:
        """Parse one statement in a topic's block."""
        tokens, topic_map = self.tokens, self._map
        kind, text, line, _ = tokens.next
        if tokens.accept("-"):
            return self._name(line)
        if tokens.accept("isa"):
            typing = self._topic()
            return lambda frame, topic: topic_map.add_type(topic, typing(frame))
        if tokens.accept("ako"):
            above = self._topic()
            return lambda frame, topic: self._add_supertype(topic, above(frame))
        if kind == "identifier" and tokens.after_next.kind == "(":
            tokens.take()
            rest = self._in_brackets(self._argument)
            call = self._interpreter.call
            return lambda frame, topic: call(text, [topic, *(each(frame) for each in rest)], line)
        if kind not in (*IRI_KINDS, "variable", *_MARKS):
            return self._occurrence(self._topic(), line)
        identity = _MARKS[tokens.take().kind] if kind in _MARKS else Identity.SUBJECT_IDENTIFIER
        value = self.literal()

        def iri(frame: Frame) -> str:
            return as_iri(value(frame), line)

        if tokens.next.kind != ":":
            return lambda frame, topic: topic_map.identify(topic, identity, iri(frame))
        if kind in _MARKS:
            return self._occurrence(lambda frame: topic_map.topic(iri(frame), identity), line)
        return self._occurrence(lambda frame: self._interpreter.topic(value(frame), line), line)

    def _add_supertype(self, subtype: Topic, supertype: Topic) -> None:
        topic = self._map.topic
        kind = topic(TMDM + "supertype-subtype")
        roles = [(topic(TMDM + "supertype"), supertype), (topic(TMDM + "subtype"), subtype)]
        self._map.statements.append(Association(kind, roles))

    def _scope(self) -> Callable[[Frame], Scope]:
        themes = self._list(self._topic) if self.tokens.accept("@") else []
        return lambda frame: tuple([theme(frame) for theme in themes])

    def _annotations(self) -> _Annotate:
        """Parse a construct's reifier and item identifiers, if it has any."""
        line = self.tokens.next.line
        reifier = self._topic() if self.tokens.accept("~") else None
        item_identifiers = self.item_identifiers()

        def annotate(frame: Frame, construct: Reifiable) -> None:
            construct.line = construct.line or line
            construct.item_identifiers += item_identifiers
            if reifier:
                self._map.reify(construct, reifier(frame))

        return annotate

    def _add(self, frame: Frame, statement: Reifiable, annotate: _Annotate, line: int) -> None:
        statement.line = line
        annotate(frame, statement)
        self._map.statements.append(statement)

    def _occurrence(self, typing: TopicExpression, line: int) -> TopicStatement:
        self.tokens.expect(":", "':' and a value, or the '.' that ends the topic before")
        value, scope, annotate = self.literal(), self._scope(), self._annotations()

        def run(frame: Frame, topic: Topic) -> None:
            kind, data = typing(frame), as_literal(value(frame), line)
            self._add(frame, Occurrence(topic, kind, *data, scope(frame)), annotate, line)

        return run

    def _name(self, line: int) -> TopicStatement:
        tokens, typing = self.tokens, None
        kind = tokens.next.kind
        if kind not in STRING_KINDS and (kind != "variable" or tokens.after_next.kind == ":"):
            typing = self._topic()
            tokens.expect(":")
        value, scope, annotate = self.literal(), self._scope(), self._annotations()
        variants = []
        while tokens.accept("("):
            variants.append((self.literal(), self._scope(), self._annotations()))
            tokens.expect(")")

        def run(frame: Frame, topic: Topic) -> None:
            text, datatype = as_literal(value(frame), line)
            if datatype != STRING:
                raise InvalidMapError(f"the name {text!r} must be a string", line)
            name_type = typing(frame) if typing else self._map.topic(TOPIC_NAME)
            self._add(frame, name := Name(topic, name_type, text, scope(frame)), annotate, line)
            for data, themes, annotate_variant in variants:
                literal = as_literal(data(frame), line)
                annotate_variant(frame, self._map.add_variant(name, *literal, themes(frame), line))

        return run

    def _association(self, typing: TopicExpression, first: TopicExpression, line: int) -> Action:
        """Parse an association, from the colon after its first role's type."""
        roles: list[tuple[TopicExpression, TopicExpression, _Annotate]] = []
        while not roles or self.tokens.accept(","):
            role_type = self._topic() if roles else first
            self.tokens.expect(":")
            roles.append((role_type, self._topic(), self._annotations()))
        self.tokens.expect(")", "',' or ')'")
        scope, annotate = self._scope(), self._annotations()

        def run(frame: Frame) -> None:
            association = Association(typing(frame), [])
            for kind, player, annotate_role in roles:
                role = Role(association, kind(frame), player(frame))
                association.roles.append((role.type, role.player))
                annotate_role(frame, role)
                if role.is_annotated():
                    self._map.statements.append(role)
            association.scope = scope(frame)
            self._add(frame, association, annotate, line)

        return run
