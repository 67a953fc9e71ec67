"""Stage 5: the strategies ranked, the recommendation, and how sure it is. Start at `stage.py`."""
