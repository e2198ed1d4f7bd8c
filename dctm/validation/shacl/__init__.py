"""The SHACL engine, which compiles SHACL Core to Python functions on dctm's terms.

Shapes that go beyond it run on pySHACL, in `fallback`. No rule of dctm's own is written here.
"""
