"""Whole jobs, each of which joins the layers below: read, build, convert, load and query.

The command line, the Python API and the server all call these. They print nothing.
"""
