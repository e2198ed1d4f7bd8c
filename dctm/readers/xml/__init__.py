"""Readers of Dublin Core in markup: OAI-PMH, DSpace, DKABM, EPUB, web pages and any wrapper.

XML with a vocabulary of its own, such as EAD, goes through a crosswalk in `readers.crosswalked`.
"""
