"""Stage 2: prevalence, what is believed in each scenario, and predictive values. Start at `stage.py`."""
