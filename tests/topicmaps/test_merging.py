from tests.topicmaps.maps import tree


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


def test_wide_associations_become_one_when_their_players_merge(cli, file):
    def association(prefix):
        return f"meeting({', '.join(f'guest: {prefix}{n}' for n in range(40))})\n"

    twins = "".join(f'x - "{n}" ~ a{n}; - "{n}" ~ b{n} .\n' for n in range(40))
    result = cli(
        "convert", file("a.ctm", association("a") + association("b") + twins), "--to", "cxtm"
    )
    assert (result.stdout.count("<association "), result.stdout.count("<role ")) == (1, 40)
