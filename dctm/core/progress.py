"""How long work tells of its progress. The command line draws it; by default nobody listens."""


class Progress:
    """A listener to long work. This one ignores all that it is told."""

    def start(self, label: str, total: int | None) -> None:
        """A new step begins, with this much to do, if that is known."""

    def advance(self, amount: int) -> None:
        """That much of the step is done."""

    def say(self, text: str) -> None:
        """A line for the person who waits."""
