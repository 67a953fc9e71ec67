"""The library: the pipeline's own reader and stages, with no project on disk."""
