"""Stage 1: each test's accuracy. Start at `stage.py`; later stages ask `joint/lookup.py`."""
