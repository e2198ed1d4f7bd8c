"""What every command does around its work: reading, writing, progress and messages."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any
from urllib.parse import urlsplit

import click

from dctm.core.errors import DctmError
from dctm.core.findings import LOSSES, Finding, Notify, is_loss
from dctm.core.progress import Progress
from dctm.core.syntaxes import Model
from dctm.core.wording import clip, count_noun, printable
from dctm.engine.collection import Collection, Wanted, collecting
from dctm.engine.workers import available_cores
from dctm.io.output import explained, replacing_file
from dctm.projections.options import CrmOptions, MapOptions
from dctm.readers import read_options, read_rdf_file
from dctm.sources.files import Sources

if TYPE_CHECKING:
    from dctm.validation.profiles import Profile

_MOST_LOSSES, _MOST_OF_A_RULE = 50, 5


class _Bars(Progress):
    def __init__(self, stack: ExitStack) -> None:
        from rich import progress
        from rich.console import Console

        self._bars = stack.enter_context(
            progress.Progress(
                progress.TextColumn("{task.description:<15}"),
                progress.BarColumn(),
                progress.TaskProgressColumn(),
                progress.TimeRemainingColumn(),
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
            )
        )

    def start(self, label: str, total: int | None) -> None:
        for task in self._bars.task_ids:
            self._bars.remove_task(task)
        self._task = self._bars.add_task(label, total=total)

    def advance(self, amount: int) -> None:
        self._bars.advance(self._task, amount)

    def say(self, text: str) -> None:
        self._bars.console.print(text, markup=False, highlight=False, emoji=False, soft_wrap=True)


class CommandContext(ExitStack):
    """Takes the shared options out of a command's."""

    def __init__(self, options: dict[str, Any]) -> None:
        super().__init__()
        names = ("syntax", "base", "source", "encoding", "split", "crosswalk", "context")
        self.reading = read_options(*(options.pop(name, None) for name in names))
        self.map_options = MapOptions(
            *(options.pop(n, None) for n in ("about", "locators", "mapping"))
        )
        self._crm_options = CrmOptions(self.reading.base, options.pop("default_type", None))
        self.reasoner: str | None = options.pop("infer", None)
        self._profile = [options.pop(name, None) for name in ("profile", "shapes", "engine")]
        ontology = options.pop("ontology", None)
        self._schema = read_rdf_file(Path(ontology)) if ontology else []
        self.losses = 0
        self._endpoint, self._graph = options.pop("endpoint", None), options.pop("graph", None)
        if options.get("inputs") == () and not self._endpoint:
            raise DctmError("name an INPUT: a file, a folder, or - for standard input")
        if self._graph and not self._endpoint:
            raise DctmError("--graph names a graph of --endpoint, which is not given")
        self.inputs: Sequence[str | Path] = options.pop("inputs", ())
        self._jobs = options.pop("jobs", None) or available_cores()
        self._scheduler = options.pop("scheduler", None)
        self._quiet = options.pop("quiet")
        self._sources: Sources | None = None
        self._bars: _Bars | None = None
        self._shown: Counter[str] = Counter()

    @cached_property
    def profile(self) -> "Profile":
        from dctm.validation.profiles import load_profile

        return load_profile(*self._profile)

    def _wanted(self, model: Model, check_maps: bool) -> Wanted:
        wanted = Wanted(
            model, self.map_options, check_maps, self._schema, crm_options=self._crm_options
        )
        return self.profile.applied_to(wanted) if any(self._profile) else wanted

    def say(self, text: str, always: bool = False) -> None:
        if always or not self._quiet:
            self._bars.say(text) if self._bars else click.echo(text, err=True)

    def tell(self, finding: Finding) -> None:
        """Print a finding, unless enough of its kind have been."""
        self._shown[finding.rule] += 1
        self.losses += is_loss(finding)
        if self._shown[finding.rule] <= (_MOST_LOSSES if is_loss(finding) else _MOST_OF_A_RULE):
            value = f' ("{clip(finding.value, 60)}")' if finding.value else ""
            self.say(printable(f"dctm: {finding}{value}"), always=is_loss(finding))

    def logging_to(self, log: Notify) -> Notify:
        """For commands with a report, which has all findings: only losses are also printed."""

        def notify(finding: Finding) -> None:
            log(finding)
            if is_loss(finding) or finding.rule in ("unchecked-row", "conflicting-decision"):
                self.tell(finding)

        return notify

    def sources(self, skip: Path | None = None) -> Sources:
        if not self._sources:
            self._sources = self.enter_context(
                closing(Sources(self.inputs, [skip] if skip else []))
            )
            if self._endpoint:
                self._fetch(self._sources, self._endpoint)
        return self._sources

    def _fetch(self, sources: Sources, url: str) -> None:
        from dctm.stores.download import download
        from dctm.stores.endpoint import Endpoint, EndpointOptions

        with closing(Endpoint(EndpointOptions(url), self.say)) as endpoint, self.progress() as bars:
            name = urlsplit(endpoint.url).netloc + ".nt"
            sources.add_written(name, lambda stream: download(endpoint, self._graph, stream, bars))

    @contextmanager
    def progress(self, to_terminal: bool = False) -> Iterator[Progress]:
        """It is drawn until the block ends, unless data would cross it."""
        with ExitStack() as stack:
            stack.callback(self._tell_the_rest)
            if sys.stderr.isatty() and not self._quiet and not to_terminal:
                self._bars = _Bars(stack)
            yield self._bars or Progress()

    @contextmanager
    def collect(
        self, model: Model, notify: Notify, to_terminal: bool = False, check_maps: bool = False
    ) -> Iterator[Collection]:
        """The input, read."""
        sources = self.sources()
        with ExitStack() as stack:
            progress = stack.enter_context(self.progress(to_terminal))
            collection = stack.enter_context(
                collecting(
                    self._wanted(model, check_maps), notify, progress, self._jobs, self._scheduler
                )
            )
            collection.read(sources, self.reading)
            if skipped := [file.name for file in collection.files if file.status == "skipped"]:
                names = printable(clip(", ".join(skipped), 80))
                self.say(
                    f"dctm: skipped {count_noun(len(skipped), 'file')} with no metadata: {names}"
                )
            yield collection

    def _tell_the_rest(self) -> None:
        self._bars = None
        for rule, count in self._shown.items():
            loss = rule in LOSSES
            if (more := count - (_MOST_LOSSES if loss else _MOST_OF_A_RULE)) > 0:
                self.say(f"dctm: and {more:,} more of the kind {rule}", always=loss)
        self._shown.clear()

    @contextmanager
    def output(self, path: Path | None) -> Iterator[IO[bytes]]:
        if is_stdout(path):
            with explained("standard output"):
                yield sys.stdout.buffer
                sys.stdout.flush()
        else:
            assert path
            with replacing_file(path, self.sources().paths) as stream:
                yield stream


def is_stdout(path: Path | None) -> bool:
    return path is None or str(path) == "-"


def is_terminal(path: Path | None) -> bool:
    return is_stdout(path) and sys.stdout.isatty()


def records_read(collection: Collection) -> str:
    spool = collection.spool
    files = sum(file.status in ("read", "partly read") for file in collection.files)
    left_out = [
        f"{n:,} {why}"
        for n, why in ((spool.deleted, "deleted"), (spool.superseded, "superseded"))
        if n
    ]
    more = f" (left out: {', '.join(left_out)})" if left_out else ""
    return f"Read {count_noun(spool.records, 'record')} from {count_noun(files, 'file')}{more}."
