"""Which tests to give, in which order, and how sure that choice is."""
