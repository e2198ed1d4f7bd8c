"""The Topic Maps Data Model and its syntaxes. Nothing here knows of Dublin Core."""
