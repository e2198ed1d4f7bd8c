"""From all the names in a collection to its agents.

It merges the names that surely agree, lists the doubtful pairs, and reads and writes the two
worklists in which people decide: `review.csv` and `agents.csv`.
"""
