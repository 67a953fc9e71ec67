"""Beta distributions, and sums of them."""
