"""`dctm serve`: the search, the pages, and the SPARQL endpoint.

All that answers an HTTP request belongs here, and none of it changes the data. `server` gets a
folder ready and listens, and `app` has the routes. The pages come from an SQLite index (`indexing`,
`index`, `pages`), and queries run in processes of their own (`protocol`, `pool`).
"""
