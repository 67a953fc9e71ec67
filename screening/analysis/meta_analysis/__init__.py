"""Meta-analysis: several studies of the same tests. The accuracy stage runs it."""
