"""Limits on input, far above real use. Past one, a file is refused before it can exhaust the machine."""

MEGABYTE = 2**20

FILE_BYTES = 8192 * MEGABYTE
TABLE_ROWS = 2_000_000  # of any table but a list of people in CSV or Parquet
TABLE_BYTES = 256 * MEGABYTE  # the same
WORKBOOK_CELLS = 30_000_000  # of a sheet
STORED_CELLS = 60_000_000  # of a table of Stata, SPSS, SAS or R
# For a workbook, or a file of one of those programs:
UNPACKED_BYTES = 1024 * MEGABYTE
OPENING_MEMORY = 4096 * MEGABYTE
OPENING_SECONDS = 120

COLUMNS = 5000
LINE_BYTES = MEGABYTE
TESTS_IN_A_TABLE = 40  # that are guessed from the columns, or stand in long form
TESTS_TOGETHER = 250  # on the same people; a graded or measured test counts once
PAIRS_TOGETHER = 200_000  # pairs of those tests, where each cut-off counts as a test
CUT_OFFS_IN_A_TABLE = 2000
YAML_BYTES = MEGABYTE
YAML_DEPTH = 20
YAML_VALUES = 100_000  # with aliases written out
