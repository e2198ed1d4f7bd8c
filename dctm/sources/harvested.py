"""The folder that `dctm harvest` keeps: the repository's responses, and how far it has come."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from dctm.core.errors import DctmError

STATE_FILE = "harvest.json"
FORMAT = 1


@dataclass
class HarvestState:
    """What a harvest asks its repository for, and how far it has come."""

    url: str
    prefix: str
    set: str | None
    pages: int = 0
    """How many pages are saved whole. A later file is from a run that was killed."""
    complete: bool = False
    since: str | None = None
    """The `from` of the list that is being fetched or, once complete, of the next one."""
    started: str | None = None
    """When, by the server's clock, the list that is being fetched was asked for."""
    token: str | None = None
    """The resumption token that asks for the next page."""

    def dump(self) -> bytes:
        """Return the content of `harvest.json`."""
        data = {"format": FORMAT, "tool": "dctm"} | asdict(self)
        return json.dumps(data, indent=2).encode() + b"\n"


def page_path(folder: Path, number: int) -> Path:
    return folder / "pages" / f"{number:06}.xml"


def load_state(folder: Path) -> HarvestState | None:
    """Return the state of the harvest in a folder, or None if the folder is no harvest."""
    path = folder / STATE_FILE
    try:
        data = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    if not isinstance(data, dict) or data.pop("tool", None) != "dctm":
        return None
    if data.pop("format", None) != FORMAT:
        raise DctmError(f"{path}: a later dctm wrote it; upgrade")
    return HarvestState(**data)
