"""Triple stores: the embedded one, and those behind a SPARQL endpoint."""
