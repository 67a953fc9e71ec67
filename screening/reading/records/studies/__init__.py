"""Tables with one study a row: repeated rows, and columns of cut-offs."""
