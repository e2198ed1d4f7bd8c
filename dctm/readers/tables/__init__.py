"""The reader of a single table, CSV or xlsx, in which each row is a record.

Several tables that keys join go through a crosswalk in `readers.crosswalked`.
"""
