"""No reader of a topic map drops a value without counting it."""

import json
from unittest import mock

import pytest

from dctm.sources.account import Account
from tests.readers.markers import Markers
from tests.topicmaps.maps import XTM, XTM1


@pytest.fixture
def check(cli, file):
    def run(name, text, mark):
        with mock.patch.object(Account, "count", autospec=True, side_effect=Account.count) as count:
            result = cli("convert", file(name, text), "--to", "jtm")
        assert result.exit_code == 0, result.stderr
        counted = " ".join(call.args[1].text for call in count.call_args_list)
        # Each is in exactly one place: what is read must not be counted as lost.
        assert [t for t in mark.texts if (t in result.stdout) == (t in counted)] == []

    return run


def tagger(mark):
    """A function that writes an element, at times with an odd attribute and stray text."""

    def maybe(form):
        return form.format(mark()) if mark.dice.random() < 0.3 else ""

    def tag(name, *children, attributes="", text=None):
        odd = maybe(' odd="{}"') + maybe(' xml:lang="{}"')
        inner = "".join(maybe("{}") + each for each in (*children, "")) if text is None else text
        if name.endswith("Ref"):
            inner += maybe("<note>{}</note>")
        return f"<{name} {attributes}{odd}>{inner}</{name}>"

    return tag


@pytest.mark.parametrize("seed", range(10))
def test_xtm2(check, seed):
    tag = tagger(mark := Markers(seed))

    def ref(name="topicRef"):
        return tag(name, attributes=f'href="#{mark()}"')

    variant = tag("variant", tag("scope", ref()), ref("resourceRef"))
    name = tag("name", tag("value", text=mark()), variant, attributes=f'reifier="#{mark()}"')
    data = tag("resourceData", text=mark(), attributes=f'datatype="a:{mark()}"')
    parts = ref("subjectIdentifier"), name, tag("occurrence", tag("type", ref()), data)
    topic = tag("topic", *parts, attributes=f'id="{mark()}" xml:base="a:{mark()}"')
    association = tag("association", tag("type", ref()), tag("role", tag("type", ref()), ref()))
    body = XTM.replace(">", f' odd="{mark()}">', 1).format(
        mark() + topic + mark() + association + mark()
    )
    check("a.xtm", f"<wrap><note>{mark()}</note>{body}{mark()}</wrap>", mark)


@pytest.mark.parametrize("seed", range(10))
def test_xtm1(check, seed):
    tag = tagger(mark := Markers(seed))

    def ref(name="topicRef"):
        return tag(name, attributes=f'xlink:href="#{mark()}"')

    def markup():
        return f'{mark()}<b class="{mark()}">{mark()}</b>{mark()}'

    variant = tag("variant", tag("parameters", ref()), tag("variantName", ref("resourceRef")))
    name = tag("baseName", tag("scope", ref()), tag("baseNameString", text=markup()), variant)
    occurrence = tag("occurrence", tag("instanceOf", ref()), tag("resourceData", text=markup()))
    identity = tag("subjectIdentity", ref("subjectIndicatorRef"))
    topic = tag("topic", identity, name, occurrence, attributes=f'id="{mark()}"')
    association = tag("association", tag("member", tag("roleSpec", ref()), ref(), ref()))
    check("a.xtm", XTM1.format(mark() + topic + association + mark()), mark)


@pytest.mark.parametrize("seed", range(5))
def test_jtm(check, seed):
    mark = Markers(seed)

    def item(**members):
        """An object in which one key stands twice."""
        first = f'"{mark.dice.choice(list(members))}": ["{mark()}", {{"a": "{mark()}"}}]'
        return "{" + ", ".join([first, *(f'"{k}": {v}' for k, v in members.items())]) + "}"

    def text(prefix=""):
        return json.dumps(prefix + mark())

    variant = item(value=text(), scope=f"[{text('si:a:')}]", datatype=text("a:"))
    top = item(
        version='"1.1"',
        item_type='"topic"',
        parent=f"[{text('ii:a:')}]",
        subject_identifiers=f"[{text('a:')}]",
        names=f"[{item(value=text(), variants=f'[{variant}]', reifier=text('ii:a:'))}]",
        occurrences=f"[{item(value=text(), type=text('si:a:'))}]",
    )
    check("a.jtm", top, mark)


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("a.ctm", '~ %\n% isa %; <a:%>; - %: "%" @% ~ % ("%" @%); %: "%"^^<a:%> .\n%(%: % ~ %) @%'),
        ("a.ltm", '[% : % = "%"; "%"; "%" / % ~ % ("%" / %) @"a:%"] {%, %, [[%]]} / % %(% : %)'),
    ],
)
def test_ctm_and_ltm(check, name, form):
    mark = Markers(0)
    check(name, "".join(mark() if each == "%" else each for each in form), mark)
