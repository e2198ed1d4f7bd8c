"""Bad data is a finding. Only a run that cannot go on is an exception."""


class DctmError(Exception):
    """dctm could not do what was asked. The message gives the place, the cause and the remedy."""


class DctmWarning(UserWarning):
    """The Python API repaired, skipped or could not write part of the data."""


class ReadError(DctmError):
    """The rest of one file, or one record of it, cannot be read. Other input still can."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class NotMetadataError(ReadError):
    """The file holds no metadata that dctm reads. In a folder, that need not be a fault."""
