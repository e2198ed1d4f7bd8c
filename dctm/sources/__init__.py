"""From INPUT arguments to something that a reader can read.

It finds the files in folders, archives and harvests, decodes them, and gives their rows or XML
elements as a stream. What those mean is for `readers` to say.
"""
