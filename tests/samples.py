"""Invented data, the shared corpus, and ways to compare graphs that owe nothing to dctm."""

import csv
import functools
import io
import os
import shutil
import sys
import zipfile
from pathlib import Path
from unittest import mock

import pyoxigraph as ox
import pytest
import rdflib
from click.testing import CliRunner
from lxml import etree

from dctm.cli import main

ROOT = Path(__file__).parent.parent
EXAMPLE = ROOT / "examples" / "catalogue"
RELEASE = ROOT / "tests" / "release" / "db6d2f2"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is not there")

EX = rdflib.Namespace("http://example.org/")
DCAM = rdflib.Namespace("http://purl.org/dc/dcam/")
PREFIXES = """
@prefix : <http://example.org/> .
@prefix dc: <http://purl.org/dc/elements/1.1/> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix dcmitype: <http://purl.org/dc/dcmitype/> .
@prefix dcam: <http://purl.org/dc/dcam/> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix dctm: <https://w3id.org/dctm/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix marcrel: <http://id.loc.gov/vocabulary/relators/> .
@prefix schema: <http://schema.org/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix crm: <http://www.cidoc-crm.org/cidoc-crm/> .
@prefix dkdcplus: <http://biblstandard.dk/abm/namespace/dkdcplus/> .
@prefix ac: <http://biblstandard.dk/ac/namespace/> .
@prefix tm: <https://w3id.org/dctm/tm#> .
@prefix iso: <http://psi.topicmaps.org/iso29111/> .
"""
NAMESPACES = (
    'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/" '
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
)


def program(name):
    """The path of a program that a test needs."""
    if not (
        path := shutil.which(
            name, path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        )
    ):
        (pytest.fail if os.environ.get("DCTM_REQUIRE_TOOLS") else pytest.skip)(
            f"{name} is not installed"
        )
    return path


def on_a_phone(browser):
    """Whether the page fits one, with no scrolling sideways."""
    metrics = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        return browser.execute_script("return document.documentElement.scrollWidth") <= 360
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def shared_files(pattern):
    return [pytest.param(path, id=path.name) for path in sorted(SHARED.glob(pattern))]


def parse(data, syntax):
    with mock.patch("rdflib.NORMALIZE_LITERALS", False):
        graph = rdflib.Dataset() if syntax in ("trig", "nquads", "json-ld") else rdflib.Graph()
        graph.parse(io.BytesIO(data.encode() if isinstance(data, str) else data), format=syntax)
    return graph


def turtle(text):
    return parse(PREFIXES + text, "turtle")


def record(identifier, fields, datestamp="2024-01-01"):
    """An OAI record, which is a deleted one if it has no fields."""
    header = f"<identifier>{identifier}</identifier><datestamp>{datestamp}</datestamp>"
    if fields is None:
        return f'<record><header status="deleted">{header}</header></record>\n'
    wrapper = '<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/">'
    return (
        f"<record><header>{header}</header><metadata>{wrapper}{fields}</dc></metadata></record>\n"
    )


def titled(number, title="Fog"):
    return record(f"oai:x:{number}", f"<dc:title>{title}</dc:title>")


def oai(*records):
    """A response whose first record is on line 2."""
    root = f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" {NAMESPACES}>'
    return f"{root}<ListRecords>\n{''.join(records)}</ListRecords></OAI-PMH>\n"


def rdfxml(body, attributes=""):
    return f"<rdf:RDF {NAMESPACES} {attributes}>\n{body}\n</rdf:RDF>\n"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@functools.cache
def xtm_schema():
    return etree.RelaxNG(etree.parse(SHARED / "topicmaps/schemas/xtm2.rng"))


def _term(node):
    if isinstance(node, rdflib.Literal):
        datatype = node.datatype and ox.NamedNode(node.datatype)
        return ox.Literal(str(node), language=node.language, datatype=datatype)
    if isinstance(node, rdflib.BNode):
        return ox.BlankNode("b" + node.encode().hex())
    return (
        ox.DefaultGraph()
        if node in (None, rdflib.graph.DATASET_DEFAULT_GRAPH_ID)
        else ox.NamedNode(node)
    )


def canonical(graph):
    """The same for graphs that are the same up to blank node labels. Literals count as written."""
    quads = graph.quads() if isinstance(graph, rdflib.Dataset) else graph
    dataset = ox.Dataset(ox.Quad(*map(_term, quad)) for quad in quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def titles(graph):
    return sorted(map(str, graph.objects(None, rdflib.DC.title)))


def rows(path):
    with open(path, encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def has(graph, pattern):
    prefixes = PREFIXES.replace("@prefix", "PREFIX").replace(" .\n", "\n")
    return graph.query(f"{prefixes} ASK {{ {pattern} }}").askAnswer


def cxtm(*paths):
    result = CliRunner().invoke(main, ["convert", *map(str, paths), "--to", "cxtm"])
    assert result.exit_code == 0, result.stderr
    return result.stdout_bytes
