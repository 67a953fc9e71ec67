"""One scenario in the report: its answer in words, the comparison for a meeting, and the explorer."""
