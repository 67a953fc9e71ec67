"""The messages of the prevalence stage."""
