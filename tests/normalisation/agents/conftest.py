"""A build of records that have only a creator."""

import pytest

from tests.samples import PREFIXES, rows


@pytest.fixture
def build(cli, file, tmp_path):
    """Gives the IRI of each spelling."""

    def run(names, *options, folder="out"):
        file(
            "in.ttl",
            PREFIXES + "".join(f':r{n} dc:creator "{each}" .' for n, each in enumerate(names)),
        )
        run.result = cli("build", "in.ttl", "-o", folder, "--only", "graph,agents,review", *options)
        assert run.result.exit_code == 0, run.result.stderr
        agents = rows(tmp_path / folder / "agents.csv")
        return {spelling: row["iri"] for row in agents for spelling in row["spellings"].split("||")}

    return run
