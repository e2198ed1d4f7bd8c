import pytest

from tests.samples import cxtm
from tests.topicmaps.maps import XTM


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
