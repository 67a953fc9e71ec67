"""The messages of the reader, in modules that follow its folders."""
