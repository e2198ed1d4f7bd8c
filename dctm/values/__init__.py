"""Reads single values: words, dates, languages, types and ids. It knows nothing of records."""
