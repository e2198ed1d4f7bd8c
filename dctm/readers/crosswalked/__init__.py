"""Readers of formats that a crosswalk maps to Dublin Core: MARC, EAD, LIDO and joined tables.

Each format offers its records as items that selectors reach into, and `mapper` applies the
crosswalk to them. The mappings themselves are in `vocab/crosswalks/`.
"""
