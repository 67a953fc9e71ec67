"""Distributions and the numerical methods that go with them."""
