"""Harvests an OAI-PMH repository into a folder.

`client` makes the requests, and `harvester` follows the list from page to page. The folder's format
is in `sources.harvested`, since every command can read it.
"""
