"""The sentences of the table `methods`, a module for each stage."""
