"""Stage 3: the cases that a programme missed. Start at `stage.py`."""
