"""Dublin Core as a topic map and back, by Pepper's mapping or Maicher's.

The rules are in `queries/topicmap/`, and their tables in `vocab/pepper.ttl` and `mapping.ttl`.
"""
