"""Validation by the SHACL in `shapes/`."""
