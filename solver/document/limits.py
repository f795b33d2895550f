"""How large a document may be. Each limit lies well above real use."""

MAX_SEGMENTS = 1_000
MAX_HORIZON_YEARS = 1_000  # Periods last whole years, so this limits them too.
MAX_MEASURES = 8  # For one segment: each doubles its levels.
MAX_LEVELS = 4_000  # For one segment: its heights times its sets of measures.
MAX_RULES = 1_000  # Standards, budgets, and committed works.
MAX_MECHANISMS = 20
MAX_RELIABILITY_YEARS = 200
MAX_DESIGNS = 10_000  # For one segment.
MAX_RING_DESIGNS = 200_000
MAX_DESIGN_STATES = 50_000_000  # designs × periods × mechanisms
MAX_BANDS = 10_000  # Each starts in a year of its own.
MAX_HEIGHTS = 100_001  # Every mm. A segment that uses them is held to MAX_LEVELS.
MAX_FIELDS = 50  # Of one object.
MAX_FAULTS = 1_000  # Checking stops here: nobody reads further.

# Of JSON text, beyond what its tables account for.
MAX_OBJECTS = 1_500_000
MAX_LOOSE_VALUES = 1_500_000
MAX_DESIGN_VALUES = 5_000_000

# The solver's tables are as wide as the segment with the most levels.
MAX_STATES = 25_000_000  # segments × periods × levels
MAX_STEPS = 25_000_000  # segments × levels²

MAX_MONEY = 1e15
MAX_HEIGHT_CM = 10_000
MAX_LENGTH_M = 1_000_000
MAX_RELIABILITY_INDEX = 100  # From about 38 on, a float holds the probability as 0.
MAX_ALPHA = 100
MAX_DAMAGE_FACTOR = 1_000_000
MIN_LAST_RATE = 1e-6

# Of one factor of a cost. Four such factors multiply to a number that a float still holds.
MAX_EXPONENT = 150.0
