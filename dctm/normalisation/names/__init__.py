"""Takes one value apart into names, with their dates, roles and affiliations.

It looks at one value at a time. Comparing names with each other belongs in `agents`.
"""
