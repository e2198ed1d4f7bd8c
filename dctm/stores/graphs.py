"""What is to be loaded, as files, each with the named graph that it goes to."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from dctm.core.errors import DctmError
from dctm.rdf import iris, sparql
from dctm.rdf.namespaces import DCTM, TM

ROLES = ("dc", "crm", "topicmap")
CONTENT = {
    "crm": '?s a ?class FILTER (CONTAINS(STR(?class), "-crm.org/"))',
    "topicmap": f"?s a <{TM}TopicMap>",
}
"""A pattern that matches in a graph which holds that projection, whatever its name."""


class GraphFile(NamedTuple):
    """A file of triples, with the IRI and the role of the graph that it goes to."""

    iri: str
    role: str
    path: Path
    """The file holds N-Triples, or Turtle if it is named so."""


def graph_names(graph: str | None) -> dict[str, str]:
    """Return the IRI of each role's graph, given the user's `--graph`.

    Users store queries with these IRIs in them, so they may never change.
    """
    iris.check_option("graph", graph)
    if not graph:
        return {role: f"{DCTM}graph/{role}" for role in ROLES}
    return {role: graph if role == "dc" else f"{graph.rstrip('/')}/{role}" for role in ROLES}


def wanted_role(query: str) -> str:
    """Return which graph of a build a query is for, by a comment such as `# graph: crm`."""
    names = sparql.graph_comments(query, ROLES)
    if unknown := [name for name in names if name.lower() not in ROLES]:
        raise DctmError(f"# graph: there is no graph {unknown[0]}; choose from {', '.join(ROLES)}")
    if len(roles := {name.lower() for name in names}) > 1:
        raise DctmError(f"# graph: the query names {' and '.join(sorted(roles))}; keep one")
    return roles.pop() if roles else "dc"


def missing_graph(target: str, role: str) -> DctmError:
    """Return the error for a query on a graph that its target lacks."""
    return DctmError(f"{target} has no graph {role}; a build without --only makes all three")


def write_by_graph(
    texts: Iterator[Mapping[str, str]], folder: Path, default: str
) -> list[GraphFile]:
    """Write a file into the folder for each graph, and return the files.

    Each batch gives N-Triples by the term that names their graph, which may be empty.
    """
    files: dict[str, GraphFile] = {}
    for batch in texts:
        with ExitStack() as stack:
            for name, text in batch.items():
                if name.startswith("_:"):
                    iri = f"{default}/{name[2:]}"
                else:
                    iri = name[1:-1] if name else default
                file = files.setdefault(iri, GraphFile(iri, "dc", folder / f"{len(files)}.nt"))
                stack.enter_context(file.path.open("ab", buffering=0)).write(text.encode())
    return list(files.values())
