"""The joint accuracy of several tests, as the later stages need it. Start at `lookup.py`."""
