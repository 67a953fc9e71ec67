"""The words of every error, warning and note.

The readers and the analysis give values: a message class and its parameters. Only this package turns them
into sentences. `base.py` has the kinds of message, and `catalogue.py` finds all of them. The other modules
follow the packages whose messages they hold.
"""
