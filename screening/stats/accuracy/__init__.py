"""A test's accuracy: its measures, comparisons between tests, and the ROC curve."""
