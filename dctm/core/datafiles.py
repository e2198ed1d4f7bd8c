"""Where `shapes/`, `vocab/` and `queries/` are."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# The wheel carries the folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data" / "vocab").is_dir() else _PACKAGE.parent


def data_path(name: str) -> Path:
    """Return the path of a data file or folder, such as `vocab/dcmi.ttl`."""
    return _ROOT / name
