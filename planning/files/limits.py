"""How large files may be. Each limit lies well above real use; the solver limits each ring."""

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 50 * MEGABYTE
MAX_DATABASE_BYTES = 250 * MEGABYTE  # Of an SQLite file, most of which is never read.
MAX_UNPACKED_BYTES = 100 * MEGABYTE  # Of a workbook, which is a zip archive.
MAX_ROWS = 200_000  # Of a sheet or text file.
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000  # Of a file.
MAX_RINGS = 20_000  # In the tables of all files that are read together.
MAX_OUTLOOKS = 1_000  # Of one kind, for one ring.
MAX_RULE_ROWS = 1_000  # Standards, and budgets, of one ring.
MAX_BAND_ROWS = 20_000  # Of one ring: one for damage and one for investment in each year.
MAX_LISTED = 4_000  # Years or heights in one cell. No segment can have more levels.
MAX_AXIS = 20_001  # Years, or heights, of one segment's curve: every cm, up and down.
MAX_INDICES = 6_000_000  # Reliability indices: of a ring in tables, or of a whole database.
MAX_FAULTS = 1_000  # Reading stops here: nobody reads further.
SECONDS_AFTER_FAULT = 2  # Of processor time, after which a fault in another file ends the reading.

# Of the settings that go with a file.
FIRST_YEAR, LAST_YEAR = 1000, 9000
LOWEST_TOP_CM, HIGHEST_TOP_CM = 10, 9_000
