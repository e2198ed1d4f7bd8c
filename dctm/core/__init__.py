"""What every layer needs: errors, findings, limits, progress, wording and the syntaxes' names.

Nothing here knows of RDF or loads a library, so `dctm --help` can import it and stay quick.
"""
