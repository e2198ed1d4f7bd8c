"""Projections from Dublin Core to a topic map, CIDOC CRM and the fifteen elements, and back.

The rules are the CONSTRUCT queries in `queries/`. These modules prepare each batch and run them.
"""
