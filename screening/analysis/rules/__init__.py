"""Stage 4: each scenario's strategies, and the regions in which each is best. Start at `stage.py`."""
