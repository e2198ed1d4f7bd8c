"""One call of a stage in another process, as bytes there and bytes back."""

import atexit
import gc
import logging
import pickle
import traceback
import warnings
from functools import lru_cache
from typing import Any

_stage = lru_cache(maxsize=2)(pickle.loads)


def tune_process(debug: bool = False) -> None:
    """Set up the garbage collector and logging for a process of dctm's own, and never a user's."""
    # Batches are millions of small objects that all stay in use.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
    # rdflib logs a traceback for each ill-typed literal, and Dask one for each lost connection.
    for name in () if debug else ("rdflib", "distributed", "tornado"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        warnings.filterwarnings("ignore", module=name)


def call(stage: bytes, task: bytes) -> bytes:
    """Run a pickled stage on a pickled task, and return its result or its error, pickled."""
    try:
        return pickle.dumps((_stage(stage)(pickle.loads(task)), None))
    except Exception as error:
        error.add_note(f"In a worker:\n{traceback.format_exc()}")
        return pickle.dumps((None, error))


def returned(answer: bytes) -> Any:
    """Return the result in an answer from `call`, or raise its error."""
    result, error = pickle.loads(answer)
    if error:
        raise error
    return result
