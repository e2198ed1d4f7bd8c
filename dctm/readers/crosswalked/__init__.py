"""Readers of formats that a crosswalk maps to Dublin Core: MARC, EAD, LIDO and joined tables.

Each format offers its records as items that selectors reach into, and `mapper` applies the
crosswalk to them, takes out what is private and counts the rest. The mappings are in
`vocab/crosswalks/`.
"""
