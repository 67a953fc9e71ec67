"""A grid to a table whose columns have roles: one module for each layout, listed in `layouts.py`."""
