"""The result tables of the accuracy stage that stand alone, a module each."""
