"""From users' files to validated counts, in four steps.

`formats` turns bytes into a grid of text, and `layout` finds in it a table whose columns have roles.
`records` turns that table into evidence. Both ask `cells` what a piece of text means.
`dataset` takes each of a dataset's files through these steps.
"""
