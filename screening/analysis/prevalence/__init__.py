"""Stage 2: prevalence, each scenario's joint posterior, and predictive values. Start at `stage.py`."""
