"""The statistics: pure functions of numbers, which know nothing of files, settings, DuckDB or Snakemake."""
