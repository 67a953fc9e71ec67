"""One reader for each kind of table. `READERS` in `reading/dataset.py` lists them."""
