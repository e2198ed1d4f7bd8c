"""dctm's exceptions. Bad data is a finding; only a run that cannot go on raises an error."""


class DctmError(Exception):
    """A run that cannot go on. The message gives the place, the cause and the remedy."""


class DctmWarning(UserWarning):
    """A warning that the Python API repaired, skipped or could not write part of the data."""


class ReadError(DctmError):
    """A fault that costs one record, or the rest of one file. Other input can still be read."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class NotMetadataError(ReadError):
    """A file with no metadata that dctm reads. In a folder, that need not be a fault."""
