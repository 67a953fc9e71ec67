"""Choosing a marker's cut-off on a study's own data, with cross-validation.

It is no stage: it needs people's measurements, which are never stored. The reader is given
`choice.choose_cutoffs`, and calls it while it still has them.
"""
