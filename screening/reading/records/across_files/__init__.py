"""Steps and checks that need all the files of a dataset."""
