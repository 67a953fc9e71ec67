"""DuckDB files, and the published versions that hold them."""
