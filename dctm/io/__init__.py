"""Safe access to the disk and the network.

It has output that is written whole or not at all, temporary files, HTTP requests, and the escaping
that keeps users' text harmless in XML and CSV. It knows nothing of records.
"""
