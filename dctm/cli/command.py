"""The one place where an error becomes a message and an exit status."""

import functools
import os
import signal
import sys
from collections.abc import Callable
from typing import Any

import click

from dctm.core.errors import DctmError


def command(function: Callable[..., bool | None]) -> Callable[..., None]:
    """Wrap a command, which gets a `CommandContext` and returns True if the data has problems."""

    @functools.wraps(function)
    def guarded(debug: bool, **options: Any) -> None:
        from dctm.cli.context import CommandContext
        from dctm.engine.calls import tune_process

        tune_process(debug)
        for name in ("SIGTERM", "SIGHUP"):  # clear up as for Ctrl-C, unless nohup said otherwise
            if (number := getattr(signal, name, 0)) and signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, signal.default_int_handler)
        try:
            with CommandContext(options) as context:
                failed = function(context, **options)
            sys.stdout.flush()
        except BrokenPipeError:
            # Or Python would complain once more, when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)
        except KeyboardInterrupt:
            click.echo("dctm: interrupted; any earlier output is as it was", err=True)
            sys.exit(130)
        except Exception as error:
            if debug:
                raise
            click.echo(f"dctm: {_explain(error)}", err=True)
            sys.exit(2)
        sys.exit(1 if failed or context.losses else 0)

    return guarded


def _explain(error: Exception) -> str:
    if isinstance(error, DctmError):
        return str(error)
    if isinstance(error, OSError):
        return ": ".join(filter(None, (error.filename and str(error.filename), error.strerror)))
    return f"this is a fault in dctm ({error!r}); please report it, with the output of --debug"
