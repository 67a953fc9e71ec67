"""Sampling weights, clusters and strata."""
