"""Surveys: their dates, pooled specimens and standard populations."""
