"""The reader of a single table, CSV or xlsx, in which each row is a record.

`table` goes through the rows. It asks `header` where they start, `columns` what each cell means,
`row_kinds` which rows are records, and `records` for each of those.

Several tables that keys join go through a crosswalk in `readers.crosswalked`.
"""
