"""A grid to a table whose columns have roles: one module for each way of laying a table out."""
