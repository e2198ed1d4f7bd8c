"""Single values, taken apart and put in standard form: dates, languages, types and ids.

The functions here go from text to text, with the word lists in `vocab/words/`. They see no record.
"""
