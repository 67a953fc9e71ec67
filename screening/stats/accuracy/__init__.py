"""A test's accuracy: its measures, comparisons, pooling and ROC curve."""
