"""What every report is written from."""

import marshal
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from dctm.engine.workers import Workers
from dctm.validation.log import FindingLog, Row
from dctm.validation.validator import Validation


@dataclass
class Report:
    """The findings of a run, and the workers that help to render them."""

    before: Validation
    after: FindingLog | None = None
    """In a build, what is left after normalising."""
    workers: Workers = field(default_factory=Workers)

    @property
    def log(self) -> FindingLog:
        return self.before.log

    def render(self, render: Callable[..., bytes], with_after: bool = False) -> Iterator[bytes]:
        """Render the findings chunk by chunk. `with_after` also passes the rows that are left."""
        logs = [self.log, self.after] if with_after and self.after else [self.log]
        tasks = ([log.packed(name) for log in logs] for name in self.log.names())
        return self.workers.map(partial(_rendered, render), tasks)


def _rendered(render: Callable[..., bytes], chunks: list[bytes]) -> bytes:
    rows: list[list[Row]] = [marshal.loads(chunk) for chunk in chunks]
    return render(*rows)
