"""Triple stores: the embedded one, and those behind a SPARQL endpoint.

Loading graphs into them, fetching graphs from them and running a user's query belong here.
"""
