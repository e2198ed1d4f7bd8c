"""`dctm serve`: the search, the pages, and the SPARQL endpoint."""
