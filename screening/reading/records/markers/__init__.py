"""Graded and measured tests."""
