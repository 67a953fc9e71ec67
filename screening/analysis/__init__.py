"""The five stages: from one dataset's validated evidence and settings to rows of the result tables."""
