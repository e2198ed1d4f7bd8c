"""JSON-LD contexts: the user's copy of a remote one, their limits, and what their terms mean."""

import json
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from dctm.core import limits
from dctm.core.errors import DctmError, ReadError
from dctm.crosswalks.fields import as_list
from dctm.readers.rdf import omeka
from dctm.sources.document import Document


def load(path: Path) -> object:
    """Return the JSON-LD context in a file, which may or may not wrap it in `@context`."""
    try:
        data = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise DctmError(f"{path}: the context cannot be read: {cause}") from error
    return data.get("@context", data) if isinstance(data, dict) else data


def with_local_contexts(document: Document, data: Any) -> Any:
    """Return a JSON-LD document with a local context in place of each remote one."""
    users_context, addresses = document.options.context, set()

    def replace(node: Any, has_context: bool) -> Any:
        if isinstance(node, list):
            return [replace(each, has_context) for each in node]
        if not isinstance(node, dict):
            return node
        contexts = as_list(node.get("@context", []))
        has_context = has_context or any(isinstance(each, dict) for each in contexts)
        if omeka.names_its_context(contexts) or (omeka.is_resource(node) and not has_context):
            return omeka.as_jsonld(node, [*as_list(users_context), *contexts], document.account)
        remote = [each for each in contexts if isinstance(each, str)]
        if remote and users_context is None:
            cause = "its JSON-LD context is remote, and dctm fetches nothing"
            raise ReadError(f"{cause}; save {remote[0]} and pass it as --context")
        has_context = has_context or bool(remote)
        node = {k: v if k == "@context" else replace(v, has_context) for k, v in node.items()}
        if remote:
            addresses.update(remote)
            local = [as_list(users_context) if isinstance(c, str) else [c] for c in contexts]
            node["@context"] = [part for parts in local for part in parts]
        return node

    data = replace(data, False)
    if len(addresses) > 1:
        some = ", ".join(sorted(addresses)[:3])
        message = f"one context was taken to stand for {len(addresses)} remote ones ({some})"
        document.report("weak-guess", f"{message}; give --context a file with the terms of all")
    return data


def check_chains(context: Any) -> int:
    """Return the length of a context's longest chain of terms that are each defined by the next.

    Too long a one is refused: Oxigraph follows it by recursion, and would overflow its stack.
    """
    longest = 0
    for terms in as_list(context):
        if not isinstance(terms, dict):
            continue
        needs = {term: _needs(term, terms) for term in terms if not term.startswith("@")}
        lengths: dict[str, int] = {}
        try:
            for term in TopologicalSorter(needs).static_order():
                scoped = [d.get("@context") for d in as_list(terms[term]) if isinstance(d, dict)]
                inner = [*map(check_chains, scoped), *(lengths[each] for each in needs[term])]
                lengths[term] = 1 + max(inner, default=0)
        except CycleError as error:
            term = error.args[1][0]
            raise ReadError(f"the JSON-LD context defines the term {term} by itself") from None
        longest = max(longest, max(lengths.values(), default=0))
    if longest > limits.DEPTH:
        raise limits.too_long_a_chain()
    return longest


def _needs(term: str, terms: dict[str, Any]) -> set[str]:
    """Return the other terms of a context that a term's definition uses."""
    names = [term]
    for each in as_list(terms[term]):
        parts = (
            [each.get(k) for k in ("@id", "@reverse", "@type")] if isinstance(each, dict) else []
        )
        names += [
            name for part in (each, *parts) for name in as_list(part) if isinstance(name, str)
        ]
    names += [name.partition(":")[0] for name in names if "://" not in name]
    return {name for name in names if name in terms and name != term and not name.startswith("@")}


class Context:
    """The terms in force at one place of a document, as far as they decide what is read."""

    def __init__(self, outer: "Context | None" = None, local: Any = ()) -> None:
        self._outer = outer
        self._terms: dict[str, dict[str, Any] | None] = {}
        self.has_vocabulary: bool = bool(outer and outer.has_vocabulary)
        self.size: int = outer.size if outer else 0
        """How many terms it has, at most."""
        for terms in as_list(local):
            if terms is None:
                self._outer, self._terms, self.has_vocabulary, self.size = None, {}, False, 0
            elif isinstance(terms, dict):
                self.has_vocabulary = terms.get("@vocab", self.has_vocabulary) not in (None, False)
                self.size += len(terms)
                self._terms |= {
                    k: v if isinstance(v, dict) else {"@id": v} for k, v in terms.items()
                }

    def definition(self, term: str) -> dict[str, Any] | None:
        """Return a term's definition in its long form, or None if it has none."""
        if term not in self._terms:
            self._terms[term] = self._outer.definition(term) if self._outer else None
        return self._terms[term]

    def meaning(self, key: str) -> str | None:
        """Return the keyword or the name that a key stands for, or None if it is mapped to null."""
        for _ in range(limits.DEPTH):
            if key.startswith("@") or not (definition := self.definition(key)):
                break
            if not isinstance(name := definition.get("@id", key), str):
                return None
            if name == key:
                break
            key = name
        return key
