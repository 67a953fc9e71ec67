"""The text of one cell or heading to its meaning."""
