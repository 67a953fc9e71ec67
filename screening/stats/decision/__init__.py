"""Decision analysis of diagnostic tests: which to give, in which order, and how sure that choice is.

Start at `problem.py` and `outcomes.py`. A cell is one pattern of all the tests' results, and an axis `status`
has the diseased first and the healthy second. docs/methods/strategies.md and uncertainty.md give the methods.
"""
