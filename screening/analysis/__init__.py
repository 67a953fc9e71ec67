"""The five stages, a folder each: from one dataset's evidence and settings to rows of the result tables."""
