"""From users' files to validated counts, in layers: bytes, grid, header, meaning, validation."""
