"""Mixture models, for people whose true status, or some of whose results, were not seen."""
