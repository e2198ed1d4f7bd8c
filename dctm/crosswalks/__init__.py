"""Crosswalks: the TOML files that say what a source's own fields mean in Dublin Core.

This package parses and checks them, and knows the usual names of fields. The readers apply them.
"""
