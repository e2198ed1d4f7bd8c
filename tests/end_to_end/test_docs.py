"""The examples in the manual run."""

import re
import shlex
import shutil

import pytest

from tests.samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_resolve(cli, page):
    shutil.copytree(ROOT / "examples", "examples")
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("dctm "):
            assert cli(*shlex.split(line, comments=True)[1:]).exit_code == 0, line
    for code in blocks(page, "python"):
        exec(code, {})
    for text in blocks(page, "ctm"):
        result = cli("validate", "-", "--from", "ctm", stdin=text)
        assert (result.exit_code, "  map-" in result.stdout) == (0, False)
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
        assert (page.parent / target).exists()


def test_the_readme_shows_what_the_demo_prints(cli):
    result = cli("build", ROOT / "examples/catalogue", "-o", "out")
    assert result.stderr == blocks(ROOT / "README.md", "text")[0]
