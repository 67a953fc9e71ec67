"""The result tables as the report shows them. `catalogue.py` lists them, and `layout.py` lays one out."""
