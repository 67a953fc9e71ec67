"""The ways in which one study's table gives accuracy. `base.py` has the interface."""
