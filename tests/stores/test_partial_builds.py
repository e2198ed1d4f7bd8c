"""After a build with --only, no graph is used that may be of other records, and none is missed."""

import json
from pathlib import Path

import pytest

from dctm.core.findings import ignore
from dctm.jobs.read import ReadRequest, read_input
from dctm.sources.files import Sources
from dctm.web.server import prepared

COUNT = "# graph: crm\nSELECT (COUNT(*) AS ?n) { ?s a crm:E65_Creation }"
TABLE = "title,creator,type\nFog,Marta Quill,Text\n"
pytestmark = pytest.mark.slow


def roles(store):
    graphs = json.loads(Path(store, "dctm-store.json").read_bytes())["graphs"]
    return {each["role"] for each in graphs.values()}


@pytest.fixture
def again(cli, file):
    """Builds a table whole, and then again with other content or options."""
    cli("build", file("a.csv", TABLE), "-o", "out")
    return lambda *options, table=TABLE: cli("build", file("a.csv", table), "-o", "out", *options)


def test_earlier_files_of_the_same_records_are_used(cli, again):
    for options in (["report", "--profile", "strict"], ["graph"], ["crm"], ["agents"]):
        again("--only", *options)
    assert cli("load", "out", "--store", "s").exit_code == 0
    assert roles("s") == {"dc", "crm", "topicmap"}
    assert cli("query", "out", COUNT).stdout.split() == ["n", "1"]


@pytest.mark.parametrize(
    ("options", "table"),
    [([], TABLE.replace("Fog", "Sea")), (["--default-type", "Image"], TABLE)],
)
def test_a_projection_of_other_records_or_options_is_named_and_not_used(cli, again, options, table):
    for _ in range(2):  # a second build does not make it right
        again("--only", "graph", *options, table=table)
    loaded, asked = cli("load", "out", "--store", "s"), cli("query", "out", COUNT)
    assert (loaded.exit_code, asked.exit_code, roles("s")) == (1, 2, {"dc"})
    assert "the graph topicmap is missing" in loaded.stderr
    assert all("the graph crm is missing" in each.stderr for each in (loaded, asked))
    assert cli("query", "out", "top-creators").exit_code == 0
    findings = []

    def read(folder):
        return read_input(Sources([folder]), ReadRequest(), ignore)

    with prepared(Path("out"), read, findings.append) as site:
        assert (bool(site.roles["dc"]), site.roles["crm"]) == (True, [])
    assert any("the graph crm is missing" in each.message for each in findings)


def test_records_of_an_earlier_input_are_refused(cli, again):
    again("--only", "report", table=TABLE.replace("Fog", "Sea"))
    for result in (cli("load", "out", "--store", "s"), cli("query", "out", "top-creators")):
        assert (result.exit_code, "the graph dc is missing" in result.stderr) == (2, True)


def test_a_decision_makes_other_records(cli, again, file):
    file("mine.csv", "name_a,name_b,decision\nMarta Quill,Tom Varga,same\n")
    cli("build", "a.csv", "-o", "out", "--decisions", "mine.csv")
    file("mine.csv", "name_a,name_b,decision\nMarta Quill,Tom Varga,different\n")
    again("--only", "crm", "--decisions", "mine.csv")
    assert "the graph dc is missing" in cli("load", "out", "--store", "s").stderr


def test_input_from_a_pipe_is_known_to_be_the_same_only_by_its_graph(cli):
    for only, status in (([], 0), (["--only", "graph"], 0), (["--only", "report"], 2)):
        cli("build", "-", "-o", "out", *only, stdin=TABLE)
        assert cli("query", "out", COUNT).exit_code == status


def test_a_first_build_of_the_graph_alone_loads_and_says_what_it_lacks(cli, file):
    cli("build", file("a.csv", TABLE), "-o", "out", "--only", "graph")
    result = cli("load", "out", "--store", "s")
    assert (result.exit_code, roles("s")) == (0, {"dc"})
    assert "no graph crm and no graph topicmap" in result.stderr
    for target in ("out", "s"):
        result = cli("query", target, COUNT)
        assert (result.exit_code, f"{target} has no graph crm" in result.stderr) == (2, True)


def test_a_folder_that_does_not_list_its_current_files_still_gives_its_records(cli, again):
    again("--only", "report")
    manifest = json.loads(Path("out/manifest.json").read_bytes())
    del manifest["current_files"], manifest["input_digest"]
    Path("out/manifest.json").write_text(json.dumps(manifest))
    assert (cli("load", "out", "--store", "s").exit_code, roles("s")) == (1, {"dc"})
