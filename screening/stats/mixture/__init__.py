"""People whose true status, or some of whose results, were not seen."""
