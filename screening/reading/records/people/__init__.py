"""Tables with a column of results for each test, and a row for each person or pattern."""
