"""The strategies that a scenario's settings state: their grammar, and their checks."""
