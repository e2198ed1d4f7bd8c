"""The examples in the manual run."""

import re
import shlex
import shutil

import pytest

import dctm
from dctm.engine.store import queries
from tests.samples import ROOT, has, parse, titles, turtle

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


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


def example(language):
    (text,) = blocks(ROOT / "CONTRIBUTING.md", language)
    return text


def test_the_contributors_reader_reads(read, monkeypatch):
    exec(example("python"), module := {})
    monkeypatch.setattr("dctm.jobs.read.READERS", {"csv": module["read"]})
    graph, findings = read("title: Fog\nshelf: B4\n\ntitle: Nets\nstray\n", syntax="csv")
    assert titles(graph) == ["Fog", "Nets"]
    assert {each.value.strip() for each in findings} == {"B4", "stray"}


def test_the_contributors_rule_finds_its_fault():
    shapes = parse((ROOT / "shapes/record.ttl").read_text() + example("turtle"), "turtle")
    records = turtle(':a dc:title "Fog" . :b dc:title "Nets" ; dc:subject "Fishing" .')
    (finding,) = dctm.validate(records, shapes=shapes).findings
    assert (finding.rule, finding.record) == ("missing-subject", "http://example.org/a")


def test_the_contributors_projection_rule_projects(monkeypatch):
    def with_example(folder):
        return (*queries(folder), example("sparql")) if folder == "crm" else queries(folder)

    monkeypatch.setattr("dctm.projections.crm.to_crm.queries", with_example)
    records = turtle(':a dc:title "Fog" ; <https://example.org/terms/shelf> "B4" .')
    crm = dctm.to_crm(records, findings=[])
    assert has(crm, ':a crm:P1_is_identified_by [ crm:P190_has_symbolic_content "B4" ]')
