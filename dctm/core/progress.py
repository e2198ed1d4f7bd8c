"""How long work tells of its progress. The command line draws it; by default nobody listens."""


class Progress:
    """A listener to long work. This one ignores all that it is told."""

    def start(self, label: str, total: int | None) -> None:
        """Begin a new step, with this much to do, if that is known."""

    def advance(self, amount: int) -> None:
        """Count that much of the step as done."""

    def say(self, text: str) -> None:
        """Show a line to the person who waits."""
