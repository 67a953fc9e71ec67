"""Bytes to a grid of text: one module for each format of file."""
