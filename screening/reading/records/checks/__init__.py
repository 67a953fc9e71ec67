"""Steps and checks that apply to a table of any kind."""
