"""The data model and its syntaxes, on invented maps."""

import json
from pathlib import Path

import pytest
from lxml import etree

import dctm
from tests.samples import EXAMPLE, cxtm, has

# Every construct of the data model.
CTM = """%prefix ex <http://example.org/>
%prefix xsd <http://www.w3.org/2001/XMLSchema#>
~ map #( item-identifier <#whole> )#
def born($who, $when, $where)
    birth(child: $who, place: $where, witness: ?someone ~ [- "Witnessing"]) @certain
    $who born-on: $when .
end
marta isa person; ako ancestor; ex:marta; = <photo.jpg>; ^<other.ctm#mq>;
    - "Marta Quill" ~ naming ("Quill, Marta" @sort) (<marta.wav> @sound ~ recording);
    - nickname: "M \\"Q\\"\\n" @family, friends;
    height: 01.70 #( item-identifier <#measured> )#;
    motto: "Ho"^^ex:Shout;
    note: "An <b xmlns=\\"urn:x:html\\">old</b> one"^^xsd:anyType;
    born(1901-03-04, orbeck) .
lonely .
"""
XTM = '<topicMap xmlns="http://www.topicmaps.org/xtm/" version="2.1">{}</topicMap>'
XTM1 = '<topicMap xmlns="http://www.topicmaps.org/xtm/1.0/" xmlns:xlink="http://www.w3.org/1999/xlink">{}</topicMap>'
CORE = "http://www.topicmaps.org/xtm/1.0/core.xtm#"


def tree(*paths):
    return etree.fromstring(cxtm(*paths))


def test_ctm_gives_every_construct(file):
    found = tree(file("a.ctm", CTM))
    counts = [
        len(found.xpath(f"//{what}"))
        for what in ("name", "variant", "occurrence", "association", "role", "@reifier")
    ]
    assert counts == [3, 2, 4, 3, 7, 4]
    assert {"1.7", "1901-03-04", 'M "Q"\n', "marta.wav"} < set(found.xpath("//value/text()"))
    assert {"#whole", "#measured", "#$__1.someone", "photo.jpg"} < set(
        found.xpath("//locator/text()")
    )


@pytest.mark.parametrize("syntax", ["xtm", "ctm", "jtm", "jtm1"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_map_survives_each_full_syntax_and_is_told_from_its_content(cli, file, syntax, encoding):
    path = file("a.ctm", CTM)
    text = cli("convert", path, "--to", syntax).stdout
    assert cxtm(file("written", text.encode(encoding))) == cxtm(path)


def test_a_map_survives_its_rdf_form(cli, file):
    path = file("a.ctm", CTM)
    cli("convert", path, "--model", "topicmap", "-o", "a.ttl")
    # The ids lie under the first file's address, so the copy takes that file's name.
    assert cxtm(file("copy/a.ctm", Path("a.ttl").read_text()), "--from", "ttl") == cxtm(path)
    assert has(
        dctm.read("a.ttl"),
        '?marta tm:occurrence [ tm:value ?height ] FILTER (STR(?height) = "01.70")',
    )


@pytest.mark.parametrize(
    ("syntax", "name", "datatypes"), [("ltm", "LTM", 5), ("xtm1", "XTM 1.0", 4)]
)
def test_an_older_syntax_says_what_it_cannot_hold(cli, file, syntax, name, datatypes):
    result = cli("convert", file("a.ctm", CTM), "--to", syntax)
    assert f"{name} cannot hold datatypes; left out: {datatypes}" in result.stderr
    assert f"{name} cannot hold the types of names; left out: 1" in result.stderr
    found = tree(file("written", result.stdout))
    assert [len(found.xpath(f"//{what}")) for what in ("variant", "role", "@reifier")] == [2, 7, 4]


def test_ltm_keeps_awkward_text(cli, file):
    texts = ['a "b" \\u0041', "[[x]]", "ends]", "\x07", ""]
    occurrences = [{"type": "ii:#t", "value": text} for text in texts]
    topic = {
        "item_identifiers": ["#a"],
        "names": [{"value": text} for text in texts],
        "occurrences": occurrences,
    }
    path = file("a.jtm", json.dumps({"version": "1.1", "item_type": "topic"} | topic))
    cli("convert", path, "-o", "a.ltm")
    assert cxtm("a.ltm") == cxtm(path)


@pytest.mark.parametrize(
    ("syntax", "line"),
    [
        ("ctm", "dcterms:creator(iso29111:resource : library:book-2, iso29111:value : tom-varga)"),
        ("ltm", "dcterms:creator(library:book-2 : iso29111:resource, tom-varga : iso29111:value)"),
    ],
)
def test_what_we_write_has_prefixes_and_ids_made_from_names(cli, syntax, line):
    assert line in cli("normalise", EXAMPLE / "library.ttl", "--to", syntax).stdout.splitlines()


def test_in_ltm_an_untyped_role_takes_its_players_type(file):
    typed = file("a.ltm", "knows(marta : person, tom : friend) [marta : person]")
    assert cxtm(file("b.ltm", "knows(marta, tom : friend) [marta : person]")) == cxtm(typed)


def test_in_xtm1_class_instance_becomes_type_instance(file):
    def indicator(name):
        return f'<subjectIndicatorRef xlink:href="{CORE}{name}"/>'

    members = "".join(
        f'<member><roleSpec>{indicator(role)}</roleSpec><topicRef xlink:href="#{player}"/></member>'
        for role, player in (("class", "person"), ("instance", "marta"))
    )
    old = XTM1.format(
        f"<association><instanceOf>{indicator('class-instance')}</instanceOf>{members}</association>"
    )
    assert cxtm(file("a.xtm", old)) == cxtm(file("a.ctm", "marta isa person ."))


def test_duplicates_merge_their_reifiers_along_a_chain(file):
    links = "".join(f'{side}{n} - "Fog" ~ {side}{n + 1} .\n' for n in range(3000) for side in "ab")
    assert len(tree(file("a.ctm", links + "a0 ^<#b0> .")).xpath("topic")) == 3002


def test_duplicate_associations_merge_their_reifiers(file):
    found = tree(file("a.ctm", "near(from: a, to: b) ~ r1\nnear(to: b, from: a) ~ r2"))
    (association,) = found.xpath("association")
    assert found.xpath(f"topic[@number={association.get('reifier')}]//locator/text()") == [
        "#r1",
        "#r2",
    ]


def test_several_maps_merge_by_subject_and_not_by_id(file):
    paths = [file(f"{name}.ltm", f'[a = "{name}" @"urn:x:1"] [b = "{name}"]') for name in "xy"]
    assert sorted(len(topic.xpath("name")) for topic in tree(*paths).xpath("topic")) == [0, 1, 1, 2]


@pytest.mark.parametrize("syntax", ["xtm2", "xtm1", "ltm"])
def test_made_ids_never_collide_and_every_reference_resolves(cli, file, syntax):
    text = 'fog - "A" . fog-2 - "B" . <urn:x:1> - "Fog" @<urn:x:only-a-theme> . <#fog-3> - "C" .'
    before = tree(file("a.ctm", text))
    Path("a.ctm").write_text(written := cli("convert", "a.ctm", "--to", syntax).stdout)
    after = etree.fromstring(cli("convert", "a.ctm", "--from", syntax, "--to", "cxtm").stdout_bytes)
    assert len(after.xpath("topic")) == len(before.xpath("topic"))
    if syntax != "ltm":
        xml = etree.fromstring(written.encode())
        references = xml.xpath("//*[local-name() = 'topicRef']/@*")
        assert references
        assert set(references) <= {f"#{each}" for each in xml.xpath("//@id")}


@pytest.mark.parametrize(
    ("name", "template", "other"),
    [
        ("ctm", "%include <{}>\nmine .", "%include <../a.ctm>\ntheirs ."),
        ("ltm", '#INCLUDE "{}"\n[mine]', '#INCLUDE "../a.ltm"\n[theirs]'),
        (
            "xtm",
            XTM.format('<mergeMap href="{}"/><topic id="mine"/>'),
            XTM.format('<mergeMap href="../a.xtm"/><topic id="theirs"/>'),
        ),
    ],
)
def test_includes_stay_in_the_inputs_folder_and_loops_end(
    cli, file, tmp_path, name, template, other
):
    file("in/parts/b", other)
    assert b"parts/b#theirs" in cxtm(file(f"in/a.{name}", template.format("parts/b")))
    outside = file("outside", other)
    (tmp_path / "in/link").symlink_to(outside)
    for reference in ("../outside", "%2E%2E/outside", str(outside), outside.as_uri(), "link"):
        result = cli("convert", file(f"in/a.{name}", template.format(reference)), "--to", "cxtm")
        assert (result.exit_code, "theirs" in result.stdout) == (1, False)
        assert "line 1" in result.stderr
        assert "outside the input's folder" in result.stderr


DOUBLING = "def t0() ?. end\n" + "".join(f"def t{n + 1}() t{n}() t{n}() end\n" for n in range(60))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.ctm", "def a() b() end\ndef b() a() end\na()", "line 2: the template a calls itself"),
        ("a.ctm", DOUBLING.replace("?.", "x.") + "t60()", "expand past the limit"),
        ("a.ctm", "a isa " + "[isa " * 300, "200 levels"),
        ("a.ctm", "\na on: 2000-13-01 .", "line 2: expected a valid date"),
        ("a.ctm", "%include <b.sub>", "line 1: in b.sub, line 2: "),
        ("a.ltm", '[a = "x"\n[b]', "line 2: expected ']'"),
        (
            "a.jtm",
            '{"version": "1.1", "item_type": "topicmap",\n"topics": [{}]}',
            "line 2: a topic has no identifier",
        ),
        (
            "a.jtm",
            '{"version": "1.1", "item_type": "topicmap",\n"topics": [',
            "line 2: it is not valid JSON",
        ),
        (
            "a.xtm",
            XTM.format('\n<topic id="a">\n<name/></topic>'),
            "line 3: <name> needs exactly one <value>",
        ),
        ("a.xtm", XTM1.format("\n<topic/>"), "line 2: <topic> has no id"),
    ],
)
def test_a_broken_map_is_refused_with_the_place_and_the_cause(cli, file, name, text, message):
    file("b.sub", "fine .\nnot fine")
    result = cli("convert", file(name, text))
    assert result.exit_code == 2
    assert message in result.stderr
