"""The messages of the accuracy stage, and the names of its models."""
