"""How long work tells of its progress. The command line draws it; by default nobody listens."""


class Progress:
    def start(self, label: str, total: int) -> None:
        """A new step begins, with this much to do."""

    def advance(self, amount: int) -> None:
        """That much of the step is done."""
