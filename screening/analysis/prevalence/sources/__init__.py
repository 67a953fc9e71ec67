"""The ways in which data give a prevalence. `base.py` has the interface."""
