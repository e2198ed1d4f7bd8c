import pytest

from tests.readers.crosswalked.samples import SECTORS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('extends = "nothing"', "there is no crosswalk 'nothing'"),
        ('format = "marc"', "it needs a [records.NAME]"),
        ('extends = "daisy"\n[tables]\nboats = "x"', "renames the table 'boats'"),
        ('extends = "daisy"\n[fields]\nname = "dc:titel"', "'name': DCMI has no property dc:titel"),
        ('extends = "daisy"\n[fields]\nname = { property = "dc:title", value = "{a" }', "do not match"),
        ('extends = "daisy"\n[fields]\n"agents/name" = "dc:title"', "no key leads from the table heuristic_units to 'agents'"),
        ('extends = "danmarc2"\n[fields]\n"24" = "dc:title"', "'24' is no MARC selector"),
    ],
)  # fmt: skip
def test_a_broken_crosswalk_is_explained(cli, file, text, cause):
    result = cli("convert", SECTORS, "--crosswalk", file("walk.toml", text))
    assert (result.exit_code, "walk.toml" in result.stderr, cause in result.stderr) == (
        2,
        True,
        True,
    )
