"""The commands as functions on `rdflib.Graph`. docs/python.md is their manual."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from rdflib import Graph

from dctm import inference
from dctm.core import syntaxes
from dctm.core.errors import DctmError, DctmWarning
from dctm.core.findings import Finding, Notify, is_loss
from dctm.core.progress import Progress
from dctm.core.syntaxes import Model
from dctm.engine.batches import unpack
from dctm.engine.collection import Collection, Wanted, collecting
from dctm.io.output import replacing_file
from dctm.jobs import build as pipeline
from dctm.jobs import convert as conversion
from dctm.jobs.load import Loader
from dctm.jobs.record_formats import dumbed_down
from dctm.normalisation.normaliser import Normaliser, normalise_options
from dctm.projections.crm import project as crm_output
from dctm.projections.options import CrmOptions, MapOptions
from dctm.rdf.iris import check_option
from dctm.rdf.rdflib_graphs import from_graph, to_graph
from dctm.rdf.records import Statement, split_lines
from dctm.readers import read_options, read_rdf_file
from dctm.sources.files import Sources
from dctm.topicmaps.rdf import RdfForm
from dctm.validation import validator as validation
from dctm.validation.log import FindingLog
from dctm.validation.profiles import Profile, load_profile

_Path = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Report:
    """What `validate` found."""

    records: int
    conforms: bool
    findings: list[Finding]


@contextmanager
def _reporting(findings: list[Finding] | None) -> Iterator[Notify]:
    """Findings go to the caller's list or, without one, into a warning."""
    found: list[Finding] = []
    try:
        yield found.append
    except DctmError as error:
        causes = [str(finding) for finding in found if is_loss(finding)]
        if not causes:
            raise
        raise DctmError("\n".join([*causes[:10], str(error)])) from error
    finally:
        if findings is not None:
            findings += found
    serious = sorted(found, key=lambda finding: not is_loss(finding))
    if findings is None and serious:
        more = f" (and {len(found) - 1:,} more; pass findings=[] to get them)" if found[1:] else ""
        warnings.warn(f"{serious[0]}{more}", DctmWarning, stacklevel=4)


@contextmanager
def _holding(graph: Graph, wanted: Wanted, notify: Notify) -> Iterator[Collection]:
    with collecting(wanted, notify) as collection:
        collection.take(from_graph(graph))
        yield collection


def _paths(inputs: _Path | Iterable[_Path]) -> list[_Path]:
    return [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)


def _profile(
    profile: _Path | None, shapes: Graph | _Path | None, engine: str | None = None
) -> Profile:
    return load_profile(
        profile, from_graph(shapes) if isinstance(shapes, Graph) else shapes, engine
    )


def _schema(ontology: Graph | _Path | None) -> list[Statement]:
    if isinstance(ontology, Graph):
        return from_graph(ontology)
    return read_rdf_file(Path(ontology)) if ontology else []


def _as_graph(collection: Collection) -> Graph:
    batches = map(unpack, collection.spool.batches())
    statements = (s for batch in batches for each in batch for s in each.statements)
    return to_graph(statements, collection.spool.summary.has_named_graphs)


def read(
    inputs: _Path | Iterable[_Path],
    *,
    syntax: str | None = None,
    model: Model = None,
    mapping: str | None = None,
    base: str | None = None,
    source: str | None = None,
    encoding: str | None = None,
    split: str | None = None,
    crosswalk: _Path | None = None,
    context: _Path | None = None,
    profile: _Path | None = None,
    infer: str | None = None,
    ontology: Graph | _Path | None = None,
    findings: list[Finding] | None = None,
) -> Graph:
    """Read files, folders and archives into one graph: a Dataset, if they have named graphs.

    A topic map gives its Dublin Core or, with `model="topicmap"`, its RDF form.
    """
    options = read_options(syntax, base, source, encoding, split, crosswalk, context)
    model = syntaxes.choose_model(model, "ttl")
    wanted = Wanted(
        model, MapOptions(mapping=mapping), schema=_schema(ontology), crm_options=CrmOptions(base)
    )
    wanted = load_profile(profile).applied_to(wanted) if profile else wanted
    with (
        _reporting(findings) as notify,
        closing(Sources(_paths(inputs))) as sources,
        collecting(wanted, notify) as collection,
    ):
        collection.read(sources, options)
        inference.infer(collection, infer)
        if model == "topicmap":
            return to_graph(RdfForm(conversion.whole_map(collection)).statements())
        if model == "crm":
            return _as_crm(collection)
        return _as_graph(dumbed_down(collection) if model == "simple" else collection)


def write(
    graph: Graph,
    path: _Path,
    *,
    syntax: str | None = None,
    mapping: str | None = None,
    findings: list[Finding] | None = None,
) -> None:
    """Write a graph in the syntax of the path's extension. For XTM, Dublin Core is projected."""
    syntax = syntaxes.choose(syntax, Path(path))
    model = syntaxes.choose_model(None, syntax)
    with (
        _reporting(findings) as notify,
        _holding(graph, Wanted(model, MapOptions(mapping=mapping)), notify) as collection,
        replacing_file(Path(path)) as stream,
    ):
        conversion.write(collection, stream, syntax)


def validate(
    graph: Graph,
    *,
    profile: _Path | None = None,
    shapes: Graph | _Path | None = None,
    engine: str | None = None,
    infer: str | None = None,
    ontology: Graph | _Path | None = None,
    mapping: str | None = None,
) -> Report:
    """Check a graph against a built-in profile, a DCTAP table, or your own shapes."""
    rules = _profile(profile, shapes, engine)
    wanted = rules.applied_to(Wanted("dc", MapOptions(mapping=mapping), True, _schema(ontology)))
    with closing(FindingLog()) as log, _holding(graph, wanted, log.add) as collection:
        inference.infer(collection, infer)
        validation.validate(collection, log, rules)
        return Report(records=log.records, conforms=log.conforms, findings=list(log))


def normalise(
    graph: Graph,
    *,
    base: str | None = None,
    decisions: _Path | None = None,
    agents: _Path | None = None,
    only_agents: bool = False,
    findings: list[Finding] | None = None,
) -> Graph:
    """A new graph, in which agents that were text are entities, and other values are clean."""
    check_option("base", base)
    with _reporting(findings) as notify, _holding(graph, Wanted(), notify) as collection:
        normaliser = Normaliser(collection, normalise_options(base, decisions, agents, only_agents))
        clean = normaliser.run()
        normaliser.note_placeholders()
        return _as_graph(clean)


def to_topic_map(
    graph: Graph,
    *,
    mapping: str | None = None,
    about: str | None = None,
    locators: str | None = None,
    findings: list[Finding] | None = None,
) -> Graph:
    """The topic map of a Dublin Core graph, in its RDF form."""
    options = MapOptions(about and str(about), locators and str(locators), mapping)
    with (
        _reporting(findings) as notify,
        _holding(graph, Wanted("topicmap", options), notify) as collection,
    ):
        collection.note_merged_graphs()
        return to_graph(RdfForm(conversion.whole_map(collection)).statements())


def from_topic_map(
    graph: Graph, *, mapping: str | None = None, findings: list[Finding] | None = None
) -> Graph:
    """The Dublin Core in a topic map's RDF form."""
    wanted = Wanted("dc", MapOptions(mapping=mapping))
    with _reporting(findings) as notify, _holding(graph, wanted, notify) as collection:
        if not collection.map_names:
            raise DctmError("the graph has no tm:TopicMap; read a map with model='topicmap'")
        return _as_graph(collection)


def to_crm(
    graph: Graph,
    *,
    base: str | None = None,
    default_type: str | None = None,
    ontology: Graph | _Path | None = None,
    findings: list[Finding] | None = None,
) -> Graph:
    """The CIDOC CRM of a Dublin Core graph."""
    wanted = Wanted("crm", schema=_schema(ontology), crm_options=CrmOptions(base, default_type))
    with _reporting(findings) as notify, _holding(graph, wanted, notify) as collection:
        return _as_crm(collection)


def _as_crm(collection: Collection) -> Graph:
    return to_graph(chain.from_iterable(crm_output.project(collection, split_lines)))


def from_crm(graph: Graph, *, findings: list[Finding] | None = None) -> Graph:
    """The Dublin Core in a CIDOC CRM graph."""
    with _reporting(findings) as notify, _holding(graph, Wanted("dc"), notify) as collection:
        if not collection.was_crm:
            raise DctmError("the graph is not CIDOC CRM")
        return _as_graph(collection)


def dumb_down(
    graph: Graph, *, ontology: Graph | _Path | None = None, findings: list[Finding] | None = None
) -> Graph:
    """The records in the fifteen elements, with text as their values."""
    wanted = Wanted("simple", schema=_schema(ontology))
    with _reporting(findings) as notify, _holding(graph, wanted, notify) as collection:
        return _as_graph(dumbed_down(collection))


def build(
    inputs: Graph | _Path | Iterable[_Path],
    folder: _Path,
    *,
    only: Sequence[str] | None = None,
    syntax: str | None = None,
    base: str | None = None,
    source: str | None = None,
    encoding: str | None = None,
    split: str | None = None,
    crosswalk: _Path | None = None,
    context: _Path | None = None,
    mapping: str | None = None,
    about: str | None = None,
    locators: str | None = None,
    default_type: str | None = None,
    profile: _Path | None = None,
    shapes: Graph | _Path | None = None,
    engine: str | None = None,
    infer: str | None = None,
    ontology: Graph | _Path | None = None,
    decisions: _Path | None = None,
    agents: _Path | None = None,
    only_agents: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    findings: list[Finding] | None = None,
) -> dict[str, Any]:
    """Write a build folder, and return its manifest."""
    reading = read_options(syntax, base, source, encoding, split, crosswalk, context)
    rules = _profile(profile, shapes, engine)
    stages = pipeline.Stages(reading, rules, infer, decisions, agents, only_agents)
    wanted = Wanted(
        "dc",
        MapOptions(about, locators, mapping),
        True,
        _schema(ontology),
        crm_options=CrmOptions(base, default_type),
    )
    wanted = stages.profile.applied_to(wanted)
    paths = [] if isinstance(inputs, Graph) else _paths(inputs)
    with (
        _reporting(findings) as report,
        closing(Sources(paths, skip=[Path(folder)])) as sources,
        pipeline.build_folder(Path(folder), only, sources.paths, stages) as staged,
        closing(FindingLog()) as log,
    ):

        def notify(finding: Finding) -> None:
            log.add(finding)
            if is_loss(finding):  # the rest is in the folder's report
                report(finding)

        with collecting(wanted, notify, jobs=jobs, scheduler=scheduler) as collection:
            if isinstance(inputs, Graph):
                collection.take(from_graph(inputs))
            else:
                collection.read(sources, reading)
            return pipeline.build(collection, log, staged, stages).manifest


def load(
    inputs: Graph | _Path | Iterable[_Path],
    *,
    store: _Path | None = None,
    endpoint: str | None = None,
    graph: str | None = None,
    replace: bool = False,
    query_url: str | None = None,
    update_url: str | None = None,
    graph_store_url: str | None = None,
    protocol: str | None = None,
    findings: list[Finding] | None = None,
) -> dict[str, int]:
    """Fill an embedded or a remote store, and return the number of triples in each graph."""
    if bool(store) == bool(endpoint) or protocol not in (None, *syntaxes.PROTOCOLS):
        raise DctmError(f"give either a store or an endpoint; protocols: {syntaxes.PROTOCOLS}")
    paths, options = [] if isinstance(inputs, Graph) else _paths(inputs), read_options()
    with _reporting(findings) as notify:

        @contextmanager
        def collect() -> Iterator[Collection]:
            with closing(Sources(paths)) as sources, collecting(Wanted(None), notify) as collection:
                if isinstance(inputs, Graph):
                    collection.take(from_graph(inputs))
                else:
                    collection.read(sources, options)
                yield collection

        loader = Loader(paths, options, collect, graph and str(graph))
        if not endpoint:
            return loader.to_store(Path(store or ""), replace, lambda: nullcontext(Progress()))
        from dctm.stores.endpoint import Endpoint, EndpointOptions

        remote = EndpointOptions(endpoint, query_url, update_url, graph_store_url)
        with closing(Endpoint(remote, lambda text: None)) as target:
            return loader.to_endpoint(target, replace, protocol, lambda: nullcontext(Progress()))
