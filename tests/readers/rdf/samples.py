"""Samples and helpers that several tests of the RDF readers share."""

from rdflib import DC

SAMPLE = ':a dc:title "Tåge"@da, "Fog" ; dc:creator [ foaf:name "Marta" ] ; dc:relation :b .'
TITLE = f"<{DC.title}>"
