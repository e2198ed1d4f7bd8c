"""The Topic Maps Data Model, its form as RDF, and readers and writers for its syntaxes.

Nothing here knows of Dublin Core. The mapping between the two is in `projections.topicmap`.
"""
