"""JSON-LD whose context is remote: the user's copy of it, or what is known of Omeka S's."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dctm.core.errors import DctmError, ReadError
from dctm.crosswalks.fields import as_list
from dctm.rdf.namespaces import DCMITYPE, DCTERMS, FOAF
from dctm.sources.document import Document

# What every installation has. One that has more vocabularies needs --context.
_OMEKA = {
    "o": "http://omeka.org/s/vocabs/o#",
    "dcterms": DCTERMS,
    "dctype": DCMITYPE,
    "bibo": "http://purl.org/ontology/bibo/",
    "foaf": FOAF,
}


def load(path: Path) -> object:
    """Return the JSON-LD context in a file, which may or may not wrap it in `@context`."""
    try:
        data = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise DctmError(f"{path}: the context cannot be read: {cause}") from error
    return data.get("@context", data) if isinstance(data, dict) else data


def with_local_context(document: Document, texts: Iterator[str]) -> str:
    """Return the JSON-LD text with a local context in place of each remote one."""
    try:
        data = json.loads("".join(texts))
    except json.JSONDecodeError as error:
        cause = f"it is cut off, or is not valid JSON: {error.msg}"
        raise ReadError(cause, error.lineno) from error
    return json.dumps(_replace_contexts(document, data))


def _replace_contexts(document: Document, node: Any) -> Any:
    if isinstance(node, list):
        return [_replace_contexts(document, each) for each in node]
    if not isinstance(node, dict):
        return node
    contexts = as_list(node.get("@context", []))
    users_context = document.options.context
    remote = [each for each in contexts if isinstance(each, str)]
    if any(address.rstrip("/").endswith("/api-context") for address in remote):
        declared = users_context if isinstance(users_context, dict) else {}
        # Omeka gives each prefix as an object, which JSON-LD 1.1 does not take for a prefix.
        prefixes = _OMEKA | {
            k: v.get("@id") if isinstance(v, dict) else v for k, v in declared.items()
        }
        return _from_omeka(document, node, prefixes) | {"@context": prefixes}
    if remote and users_context is None:
        cause = "its JSON-LD context is remote, and dctm fetches nothing"
        raise ReadError(f"{cause}; save {remote[0]} and pass it as --context")
    node = {
        key: value if key == "@context" else _replace_contexts(document, value)
        for key, value in node.items()
    }
    if remote:
        local = [as_list(users_context) if isinstance(each, str) else [each] for each in contexts]
        node["@context"] = [part for parts in local for part in parts]
    return node


def _from_omeka(document: Document, node: Any, prefixes: dict[str, Any]) -> Any:
    """Return a node without the keys that only Omeka's pages use, which no value may have."""
    if isinstance(node, list):
        return [_from_omeka(document, each, prefixes) for each in node]
    if not isinstance(node, dict):
        return node
    if node.get("is_public") is False:
        message = "a value that Omeka marks as private is read like any other"
        document.tally("skipped-markup", message)
    kept = {}
    for key, value in node.items():
        prefix, colon, _ = key.partition(":")
        if key.startswith("@") or (prefix in prefixes and "@value" not in node):
            if value is not None and (key, value) != ("@language", ""):
                kept[key] = _from_omeka(document, value, prefixes)
        elif colon and value:
            message = f"{key} is not read, since its prefix is not known"
            document.tally("unmapped-field", f"{message}; pass the site's api-context as --context")
    return kept
