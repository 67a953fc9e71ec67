"""How common a condition is, and how many cases screening missed."""
