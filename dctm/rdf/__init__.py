"""The one model in the middle: RDF terms, statements and descriptions.

Namespaces, IRIs, datatypes, DCMI's vocabulary and the bridge to rdflib belong here too. Reading
and writing files does not.
"""
