"""Checking, repairing and minting IRIs."""

import re
import uuid
from functools import lru_cache
from urllib.parse import quote, urljoin

from pyoxigraph import NamedNode

from dctm.core.errors import DctmError
from dctm.rdf.namespaces import DCTM

SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")

# Users store minted IRIs: neither this namespace nor the form of a name may ever change.
_MINTING = uuid.uuid5(uuid.NAMESPACE_URL, DCTM)
_FORBIDDEN = re.compile(r'[\x00-\x20<>"{}|\\^`\x7f-\x9f]|%(?![0-9A-Fa-f]{2})')


@lru_cache(maxsize=4096)
def is_iri(text: str) -> bool:
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


def resolve(reference: str, base: str) -> str:
    """Resolve a reference. An absolute IRI is returned untouched, dot segments and all."""
    if SCHEME.match(reference):
        return reference
    if reference[:1] in ("#", ""):
        return base.partition("#")[0] + reference
    try:
        joined = urljoin(base, reference)
    except ValueError:
        joined = reference
    # urljoin knows only a list of schemes.
    return joined if SCHEME.match(joined) else base + reference


def repair(text: str) -> str:
    """Percent-encode as little of an absolute address as makes it an IRI."""
    if is_iri(text):
        return text
    mended = _FORBIDDEN.sub(lambda match: quote(match[0]), text.strip())
    if not is_iri(mended):
        head, mark, fragment = mended.replace("[", "%5B").replace("]", "%5D").partition("#")
        mended = head + mark + fragment.replace("#", "%23")
    if not is_iri(mended):
        scheme, _, rest = mended.partition(":")
        mended = f"{scheme}:{quote(rest, safe='%/?#=&')}"
    return mended if is_iri(mended) else f"{mended.partition(':')[0]}:{quote(text, safe='')}"


def locator(reference: str, base: str) -> str:
    """Return a reference in a topic map as a valid, absolute IRI."""
    return repair(resolve(reference, base))


def check_option(name: str, value: str | None) -> None:
    """Refuse an option that is given, and is no absolute IRI."""
    if value is not None and not is_iri(value):
        raise DctmError(
            f"{name} must be an absolute IRI such as https://example.org/, not {value!r}"
        )


def mint(kind: str, name: str, base: str | None) -> str:
    """Return the name-based IRI of a thing of some kind, such as `record` or `agent`."""
    identifier = uuid.uuid5(_MINTING, f"{kind}/{name}")
    if not base:
        return f"urn:uuid:{identifier}"
    return f"{base if base[-1] in '/#:' else base + '/'}{kind}/{identifier}"
