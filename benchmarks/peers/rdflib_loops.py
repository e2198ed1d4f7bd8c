"""The peer: Pepper's mapping as a plain rdflib script, with loops and no SPARQL.

python -m benchmarks.peers.rdflib_loops records.nt map.nt
"""

import hashlib
import re
import sys
from pathlib import Path

import rdflib
from rdflib import DC, DCTERMS, RDF, RDFS, XSD, BNode, Graph, Literal, Namespace, URIRef
from rdflib.namespace import DCAM

DCTM = Namespace("https://w3id.org/dctm/")
TM = Namespace("https://w3id.org/dctm/tm#")
ISO = Namespace("http://psi.topicmaps.org/iso29111/")
LANG = Namespace("http://www.topicmaps.org/xtm/1.0/language.xtm#")


class Projection:
    def __init__(self, data: Graph) -> None:
        self.data, self.vocab, self.map = data, Graph(), Graph()
        for name in ("dcmi", "pepper", "mapping"):
            self.vocab.parse(Path(__file__).parents[2] / f"vocab/{name}.ttl")
        self.forms = dict(self.vocab.subject_objects(DCTM.form))
        self.aliases = dict(self.vocab.subject_objects(DCTM.occurrenceType))
        self.ranks = {p: int(rank) for p, rank in self.vocab.subject_objects(DCTM.namingRank)}
        self.topics, self.languages = {}, {}

    def node(self, *pairs) -> BNode:
        node = BNode()
        for predicate, value in pairs:
            if value is not None:
                self.map.add((node, predicate, value))
        return node

    def language(self, value: Literal):
        if value.language and value.language not in self.languages:
            start, _, rest = value.language.lower().partition("-")
            tag = f"{start}-{rest.upper()}" if len(rest) == 2 else value.language.lower()
            self.languages[value.language] = LANG[tag]
            self.name(LANG[tag], tag)
        return self.languages.get(value.language)

    def name(self, topic, text, kind=None, scope=None) -> None:
        node = self.node((TM.value, Literal(str(text))), (TM.type, kind), (TM.scope, scope))
        self.map.add((topic, TM.name, node))

    def occurrence(self, topic, kind, value, mark=None) -> None:
        scope = None
        if isinstance(value, URIRef):
            value = Literal(str(value), datatype=XSD.anyURI)
        elif value.language:
            value, scope = Literal(str(value)), self.language(value)
        elif value.datatype == XSD.anyURI:
            value = Literal(str(value), datatype=DCTM.uriLiteral)
        node = self.node((TM.type, kind), (TM.value, value), (TM.scope, scope), (TM.scope, mark))
        self.map.add((topic, TM.occurrence, node))

    def topic(self, value: Literal) -> URIRef:
        if value not in self.topics:
            datatype = "" if value.language else value.datatype or XSD.string
            key = f"{(value.language or '').lower()} {datatype} {value}"
            topic = self.topics[value] = DCTM["literal/" + hashlib.md5(key.encode()).hexdigest()]
            self.name(topic, value, scope=self.language(value))
            if value.datatype:
                self.occurrence(topic, ISO.valuestring, value)
        return self.topics[value]

    def statement(self, resource, predicate, value) -> None:
        form, is_literal = self.forms.get(predicate), isinstance(value, Literal)
        if is_literal and form == TM.Name and not value.datatype:
            self.name(resource, value, predicate, self.language(value))
        elif (
            form != TM.Association
            if is_literal
            else form == TM.Occurrence and isinstance(value, URIRef)
        ):
            is_own = isinstance(resource, BNode) or resource == value
            mark = (
                DCTM.statement
                if is_own and predicate in (DC.identifier, DCTERMS.identifier)
                else None
            )
            self.occurrence(resource, self.aliases.get(predicate, predicate), value, mark)
        else:
            player = self.topic(value) if is_literal else value
            scheme = None if is_literal else self.data.value(value, DCAM.memberOf)
            self.node(
                (TM.associationType, predicate),
                (ISO.resource, resource),
                (ISO.value, player),
                (TM.scope, scheme),
            )
        if predicate == RDF.type and isinstance(value, URIRef):
            self.map.add((resource, TM.instanceOf, value))
        if is_literal and (rank := self.ranks.get(predicate)):
            better = (each for each in self.ranks if self.ranks[each] < rank)
            if not any((resource, each, None) in self.data for each in better):
                self.name(resource, value, scope=self.language(value))

    def run(self) -> Graph:
        self.node((RDF.type, TM.TopicMap))
        properties, values = set(), {ISO.resource, ISO.value}
        for resource, predicate, value in self.data:
            self.statement(resource, predicate, value)
            properties.add(predicate)
            if isinstance(value, URIRef):
                values.add(value)
        for term in values | {self.aliases.get(each, each) for each in properties}:
            for label in self.vocab.objects(term, RDFS.label):
                self.name(term, label)
        own = {
            p
            for p in properties
            if (p, RDF.type, RDF.Property) not in self.vocab or p not in self.forms
        }
        for predicate in (RDF.type, DCAM.memberOf):
            own |= {
                o
                for o in self.data.objects(None, predicate)
                if (o, RDF.type, None) not in self.vocab
            }
        for term in own - self.aliases.keys():
            self.map.add((term, TM.instanceOf, DCTM.ProfileTerm))
            self.name(term, re.split("[/#:]", term.rstrip("/#:"))[-1])
            self.name(DCTM.ProfileTerm, self.vocab.value(DCTM.ProfileTerm, RDFS.label))
        return self.map


if __name__ == "__main__":
    rdflib.NORMALIZE_LITERALS = False
    result = Projection(Graph().parse(sys.argv[1])).run()
    result.serialize(sys.argv[2], format="nt", encoding="utf-8")
