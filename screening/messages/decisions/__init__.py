"""The words of stages 4 and 5: the advice, and the notes on strategies and on the recommendation."""
