"""A table to the records of `screening.evidence`: one function for each kind of table."""
