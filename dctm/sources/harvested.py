"""The folder that `dctm harvest` keeps: the repository's responses, and how far it has come."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import get_type_hints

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


class DamagedStateError(DctmError):
    """A `harvest.json` that is not as dctm wrote it."""

    def __init__(self, path: Path, fault: str) -> None:
        self.cause = f"{fault}; restore the file, or harvest into a new folder"
        super().__init__(f"{path}: {self.cause}")


def is_harvest(folder: Path) -> bool:
    """Whether a folder's `harvest.json` says that it is dctm's, or lies beside dctm's pages."""
    try:
        content = (folder / STATE_FILE).read_bytes()
    except OSError:
        return False
    return bool(re.search(rb'"tool"\s*:\s*"dctm"', content)) or page_path(folder, 1).exists()


def load_state(folder: Path) -> HarvestState | None:
    """Return the state of the harvest in a folder, or None if the folder is no harvest."""
    if not is_harvest(folder):
        return None
    path = folder / STATE_FILE
    try:
        data = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise DamagedStateError(path, f"it is not JSON ({error})") from error
    if not isinstance(data, dict):
        raise DamagedStateError(path, "it is no JSON object")
    if data.get("format", FORMAT) != FORMAT:
        raise DctmError(f"{path}: a later dctm wrote it; upgrade")
    types = {"format": int, "tool": str} | get_type_hints(HarvestState)
    faults = [f"it lacks the key {key!r}" for key in types if key not in data]
    for key, value in data.items():
        if key not in types:
            faults.append(f"it has the unknown key {key!r}")
        elif not isinstance(value, types[key]):
            faults.append(f"{key!r} cannot be {json.dumps(value)}")
    if faults:
        raise DamagedStateError(path, ", and ".join(faults[:3]))
    state = HarvestState(**{key: data[key] for key in data.keys() - {"format", "tool"}})
    # A few lost pages are named one by one, as they are read.
    saved = sum(1 for _ in page_path(folder, 1).parent.glob("*.xml"))
    if not 0 <= state.pages <= saved + 1000:
        raise DamagedStateError(path, f"'pages' is {state.pages}, but {saved} are there")
    return state
