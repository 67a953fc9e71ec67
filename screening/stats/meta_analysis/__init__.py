"""Random-effects models of the accuracy of a test in several studies."""
