"""Tells records from the things that are merely their values.

A subject is a record if one of its properties gives as much evidence as the links to it demand.
"""

from enum import IntEnum
from functools import lru_cache

from dctm.rdf.namespaces import DC, DCTERMS, RSS, is_relator
from dctm.rdf.vocabulary import agent_properties, family, is_dublin_core


class RecordEvidence(IntEnum):
    """How strongly a property suggests that its subject is a record."""

    NONE = 0
    ANY = 1
    """Any Dublin Core property."""
    CATALOGUED = 2
    """An agent, a subject or a date."""
    TITLED = 3
    NEVER = 4


@lru_cache(maxsize=1024)
def evidence(predicate: str) -> RecordEvidence:
    if predicate in (f"<{DC}title>", f"<{DCTERMS}title>", f"<{RSS}title>"):
        return RecordEvidence.TITLED
    if predicate in agent_properties() or predicate in family("subject") | family("date"):
        return RecordEvidence.CATALOGUED
    return RecordEvidence.ANY if is_dublin_core(predicate) else RecordEvidence.NONE


@lru_cache(maxsize=1024)
def evidence_needed(link: str) -> RecordEvidence:
    """Return the evidence that a thing needs, to be a record though this property links to it.

    Parts, versions and sources are records too. Agents, licences and formats are not.
    """
    if link in family("subject") or link == f"<{DCTERMS}hasFormat>":
        return RecordEvidence.TITLED
    if link == f"<{DCTERMS}conformsTo>" or is_relator(link):
        return RecordEvidence.NEVER
    if link in family("relation") | family("source"):
        return RecordEvidence.ANY
    return RecordEvidence.NEVER if is_dublin_core(link) else RecordEvidence.CATALOGUED
