"""The sizes past which input is refused."""

from dctm.core.errors import ReadError

RECORD_BYTES = 16 * 2**20
DEPTH = 200
ENTITY_BYTES = 2**20
UNPACK_RATIO = 1000
# How many tokens CTM templates may run: so many, and so many more for each character of the file.
TEMPLATE_TOKENS, TEMPLATE_RATIO = 500_000, 100
# How many terms may be copied between JSON-LD contexts: so many, and so many more for each object.
CONTEXT_TERMS, CONTEXT_RATIO = 2_000_000, 2000


def too_large(line: int | None) -> ReadError:
    return ReadError(
        f"a record is over the limit of {RECORD_BYTES >> 20} MB; move embedded files out of it",
        line,
    )


def too_deep(line: int | None) -> ReadError:
    return ReadError(f"nesting is over the limit of {DEPTH} levels; flatten the data", line)


def too_long_a_chain() -> ReadError:
    cause = f"a chain of terms in a JSON-LD context is over the limit of {DEPTH} levels"
    return ReadError(f"{cause}; define the terms by their full IRIs")


def too_many_contexts() -> ReadError:
    limit = f"the limit of {CONTEXT_TERMS:,} terms plus {CONTEXT_RATIO:,} for each object"
    return ReadError(f"its JSON-LD contexts, where they apply, are over {limit}; use one context")


def unpacks_too_far() -> ReadError:
    limit = f"the limit of {UNPACK_RATIO:,} times its size"
    return ReadError(f"it unpacks past {limit}; if you trust it, unpack it yourself")
