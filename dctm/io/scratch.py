"""Temporary files, which say where they are when the disk is full."""

import errno
import io
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from dctm.core.errors import DctmError


def scratch_error(cause: object) -> DctmError:
    return DctmError(
        f"{tempfile.gettempdir()}: cannot write temporary files: {cause}; "
        "free some space, or set TMPDIR"
    )


class _Raw(io.FileIO):
    """A file whose write errors name the folder for temporary files."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            raise scratch_error(error.strerror) from error


class _Buffered(io.BufferedRandom):
    """A buffered file that can be closed though the disk is full."""

    def close(self) -> None:
        with suppress(DctmError):  # a full disk need not take what is thrown away
            super().close()


def scratch_file() -> IO[bytes]:
    """Open a temporary file with no name, which vanishes however the process ends."""
    with tempfile.TemporaryFile(buffering=0) as file:
        return _Buffered(_Raw(os.dup(file.fileno()), "r+"), 2**16)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Give a temporary folder, which is removed when the block ends."""
    with tempfile.TemporaryDirectory(prefix="dctm-") as name:
        try:
            yield Path(name)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise scratch_error(error.strerror) from error
            raise
