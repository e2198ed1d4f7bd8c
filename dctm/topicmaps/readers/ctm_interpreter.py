"""Runs parsed CTM: the values, variables, wildcards and templates of its statements."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from dctm.core import limits
from dctm.rdf import iris
from dctm.rdf.terms import ANY_URI
from dctm.topicmaps.model import Identity, InvalidMapError, Topic, TopicMap

_LIMIT = f"{limits.TEMPLATE_TOKENS:,} tokens plus {limits.TEMPLATE_RATIO} for each character"


class Literal(NamedTuple):
    """A value with its datatype."""

    value: str
    datatype: str


Value = Topic | Literal
"""What a variable or an argument holds. An IRI is a literal until it is used as a topic."""


@dataclass
class Frame:
    """The variables and the named wildcards of one file, or of one call of a template."""

    variables: dict[str, Value] = field(default_factory=dict)
    wildcards: dict[str, Topic] = field(default_factory=dict)


Action = Callable[[Frame], object]
Expression = Callable[[Frame], Value]
TopicExpression = Callable[[Frame], Topic]
TopicStatement = Callable[[Frame, Topic], object]
"""One of the statements in a topic's block."""


class Template(NamedTuple):
    """A template's parameters and statements, and its length in tokens."""

    parameters: list[str]
    body: list[Action]
    tokens: int


class Interpreter:
    """Runs the statements of a file, and of those that it includes, on one map.

    It holds their templates, and the number of tokens that templates may still expand to.
    """

    def __init__(self, topic_map: TopicMap, url: str) -> None:
        self.map = topic_map
        self.url = url
        self.templates: dict[tuple[str, int], Template] = {}
        self.budget = limits.TEMPLATE_TOKENS
        self._calls: list[tuple[str, int]] = []
        self._wildcards = 0

    def wildcard(self, frame: Frame, name: str = "") -> Topic:
        """Return the frame's topic for `?name`, or a new topic for a bare `?`."""
        if name in frame.wildcards:
            return frame.wildcards[name]
        self._wildcards += 1
        iri = iris.locator(f"#$__{self._wildcards}{name and '.'}{name}", self.url)
        topic = self.map.topic(iri, Identity.ITEM_IDENTIFIER)
        if name:
            frame.wildcards[name] = topic
        return topic

    def topic(self, value: Value, line: int) -> Topic:
        """Return a value as a topic. An IRI is taken as its subject identifier."""
        return value if isinstance(value, Topic) else self.map.topic(as_iri(value, line))

    def call(self, name: str, arguments: list[Value], line: int) -> None:
        """Run a template with these arguments."""
        signature = name, len(arguments)
        if not (template := self.templates.get(signature)):
            raise InvalidMapError(f"no template {name} takes {len(arguments)} arguments", line)
        # CTM has no conditions, so a template that comes round to itself never ends.
        if signature in self._calls:
            raise InvalidMapError(f"the template {name} calls itself", line)
        self.budget -= template.tokens
        if self.budget < 0:
            raise InvalidMapError(f"templates expand past the limit of {_LIMIT}", line)
        self._calls.append(signature)
        frame = Frame(dict(zip(template.parameters, arguments, strict=True)))
        for action in template.body:
            action(frame)
        self._calls.pop()


def as_literal(value: Value, line: int) -> Literal:
    """Return a value that must be a literal."""
    if isinstance(value, Topic):
        raise InvalidMapError("a topic is given where a literal belongs", line)
    return value


def as_iri(value: Value, line: int) -> str:
    """Return the IRI in a value that must be one."""
    if isinstance(value, Topic) or value.datatype != ANY_URI:
        given = "a topic" if isinstance(value, Topic) else repr(value.value)
        raise InvalidMapError(f"{given} is given where an IRI belongs", line)
    return value.value
