"""Accuracy without a reference standard, by latent class models."""
