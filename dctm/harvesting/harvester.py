"""Fetches a list of records page by page, so that a run can end anywhere and the next go on."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from dctm.core.errors import DctmError, ReadError
from dctm.core.findings import Notify
from dctm.core.progress import Progress
from dctm.harvesting.client import Client, Response
from dctm.io.network import ServerError
from dctm.io.output import locked, replacing_file
from dctm.readers.xml import oai
from dctm.sources import harvested
from dctm.sources.document import Document, ReadOptions
from dctm.sources.harvested import HarvestState

_RESTARTS, _EMPTY_PAGES = 3, 100
_HEADER = re.compile(r"<(?:[\w.-]+:)?header[\s>].*?</(?:[\w.-]+:)?header>", re.DOTALL)


@dataclass
class HarvestOutcome:
    """What one run of a harvest fetched."""

    records: int = 0
    deleted: int = 0
    pages: int = 0
    failure: str | None = None
    """Why the harvest is incomplete."""


@dataclass
class Harvester:
    """Fetches a repository's records into a folder, and saves its place after each page."""

    client: Client
    folder: Path
    notify: Notify
    say: Callable[[str], None]
    progress: Progress

    def run(self, prefix: str | None, set_spec: str | None, since: str | None) -> HarvestOutcome:
        """Start, resume or update the harvest. A prefix or set left out stays as it was."""
        self.outcome = HarvestOutcome()
        if since and not _parse_time(since):
            raise DctmError(f"--since must be a date such as 2024-05-31, not {since!r}")
        with locked(self.folder):
            state = self._load_state(prefix, set_spec)
            try:
                self._harvest(state, since)
            except ServerError as error:
                if not state.pages:
                    raise
                self.outcome.failure = str(error)
        return self.outcome

    def _load_state(self, prefix: str | None, set_spec: str | None) -> HarvestState:
        """Return the folder's state or a new one. A folder that holds anything else is refused."""
        folder, url = self.folder, self.client.url
        if state := harvested.load_state(folder):
            asked = url, prefix or state.prefix, set_spec or state.set
            if asked == (state.url, state.prefix, state.set):
                return state
            if state.pages:
                sets = f"set {state.set}" if state.set else "all sets"
                whose = f"{state.url} ({state.prefix}, {sets})"
                raise DctmError(f"{folder}: it is a harvest of {whose}; choose another -o")
        elif folder.exists() and not _is_empty_folder(folder):
            raise DctmError(f"{folder}: it is not a harvest, and not empty; choose another -o")
        return HarvestState(url, prefix or "oai_dc", set_spec)

    def _harvest(self, state: HarvestState, since: str | None) -> None:
        identify = self.client.ask({"verb": "Identify"})
        to_the_second = "hh" in identify.value("granularity")
        if (policy := identify.value("deletedRecord")) != "persistent":
            self.say(
                "dctm: the repository does not promise to keep deletions (deletedRecord: "
                f"{policy or 'not given'}), "
                "so later runs may miss some; now and then, harvest into a new folder"
            )
        resumed = state.token is not None
        if since and not resumed:
            state.since = min(since, state.since or since) if state.pages else since
        state.complete = False
        restarts, empty_pages, seen_pages = 0, 0, set[int]()
        while True:
            response = self.client.ask(self._arguments(state, to_the_second))
            if response.error == "badResumptionToken" and state.token and restarts < _RESTARTS:
                # Records need not come in date order, so only the whole list is safe.
                self.say("dctm: the resumption token has expired; starting the list again")
                restarts += 1
                state.token = None
                seen_pages.clear()
                continue
            if response.error not in ("", "noRecordsMatch"):
                cause = f"it answers {response.error}: {response.value('error')}"
                raise ServerError(f"{state.url}: {cause}")
            if not response.error and not response.element("ListRecords"):
                raise ServerError(f"{state.url}: it does not answer ListRecords with a list")
            state.started = state.started or response.value("responseDate")
            headers = _HEADER.findall(response.text)
            empty_pages = 0 if headers else empty_pages + 1
            if (headers and hash(tuple(headers)) in seen_pages) or empty_pages > _EMPTY_PAGES:
                state.token = None
                self._save_state(state)
                raise ServerError(f"{state.url}: it is in a loop, and gives the same page again")
            seen_pages.add(hash(tuple(headers)))
            if headers:
                self._save_page(state, response, len(headers))
            state.token = response.value("resumptionToken") or None
            if not state.token:
                state.complete = True
                state.since, state.started = state.started or state.since, None
            self._save_state(state)
            if state.complete:
                return

    def _arguments(self, state: HarvestState, to_the_second: bool) -> dict[str, str]:
        if state.token:
            return {"verb": "ListRecords", "resumptionToken": state.token}
        moment = _parse_time(state.since or "")
        since = moment and moment.strftime("%Y-%m-%dT%H:%M:%SZ" if to_the_second else "%Y-%m-%d")
        selection = {"metadataPrefix": state.prefix, "set": state.set, "from": since}
        return {"verb": "ListRecords"} | {name: value for name, value in selection.items() if value}

    def _save_state(self, state: HarvestState) -> None:
        with replacing_file(self.folder / harvested.STATE_FILE) as stream:
            stream.write(state.dump())

    def _save_page(self, state: HarvestState, response: Response, size: int) -> None:
        """Write a page into the folder, and count its records and deletions."""
        if not state.pages:
            self._save_state(state)  # so that the folder is known as a harvest, whatever follows
        if not self.outcome.pages:
            total = response.attribute("resumptionToken", "completeListSize")
            self.progress.start("Harvesting", int(total) if total.isdecimal() else None)
        path = harvested.page_path(self.folder, state.pages + 1)
        with replacing_file(path) as stream:
            stream.write(response.content)
        state.pages += 1
        self.outcome.pages += 1
        document = Document(response.source(f"pages/{path.name}"), 0, ReadOptions(), self.notify)
        try:
            for _, version in oai.read(document):
                deleted = bool(version and version.deleted)
                self.outcome.deleted += deleted
                self.outcome.records += not deleted
        except ReadError as error:
            document.refuse(error)
        document.report_tally()
        self.progress.advance(size)


def _is_empty_folder(path: Path) -> bool:
    """Whether it is a folder with nothing but hidden files."""
    return path.is_dir() and all(each.name.startswith(".") for each in path.iterdir())


def _parse_time(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return None
